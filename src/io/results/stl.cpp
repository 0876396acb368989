#include "io/results/stl.h"

#include "io/file.h"

namespace reconstruct {

std::string encode_stl(const Mesh& mesh) {
  // A header that began with "solid" would pass for the text form.
  std::string bytes = "reconstruct";
  bytes.resize(80);
  const uint32_t count = mesh.triangles.size();
  bytes.append(bytes_of(&count));
  for (const auto& [a, b, c] : mesh.triangles) {
    const Points& at = mesh.vertices;
    const Eigen::Vector3f normal = (at[b] - at[a]).cross(at[c] - at[a]).normalized();
    for (const Eigen::Vector3f& vector : {normal, at[a], at[b], at[c]})
      bytes.append(bytes_of(vector.data(), 3));
    bytes.append(2, '\0');
  }
  return bytes;
}

}  // namespace reconstruct
