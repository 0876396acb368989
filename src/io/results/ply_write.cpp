#include <fmt/core.h>

#include <bit>

#include "io/results/ply.h"

namespace reconstruct {
namespace {

static_assert(std::endian::native == std::endian::little);

constexpr std::string_view kPosition = "property float x\nproperty float y\nproperty float z\n";
constexpr std::string_view kNormal = "property float nx\nproperty float ny\nproperty float nz\n";
constexpr std::string_view kColour = "property uchar red\nproperty uchar green\nproperty uchar blue\n";

class PlyWriter {
 public:
  PlyWriter(const fs::path& file, size_t vertices, const std::string& declarations) : file_(file) {
    file_.write(fmt::format("ply\nformat binary_little_endian 1.0\nelement vertex {}\n{}end_header\n",
                            vertices, declarations));
  }

  template <class... Fields>
  void add(const Fields&... fields) {
    (buffer_.append(bytes_of(&fields)), ...);
    if (buffer_.size() > 1 << 16) flush();
  }

  void commit() {
    flush();
    file_.commit();
  }

 private:
  void flush() {
    file_.write(buffer_);
    buffer_.clear();
  }

  OutputFile file_;
  std::string buffer_;
};

}  // namespace

void write_ply(const fs::path& file, const std::vector<kernels::Surfel>& surfels,
               const std::vector<int>& labels) {
  PlyWriter writer(file, surfels.size(),
                   fmt::format("{}{}{}property float radius\nproperty float confidence\n{}", kPosition,
                               kNormal, kColour, labels.empty() ? "" : "property int label\n"));
  for (size_t i = 0; i < surfels.size(); ++i) {
    const kernels::Surfel& surfel = surfels[i];
    writer.add(surfel.position, surfel.normal, rounded_colour(surfel), surfel.radius, surfel.confidence);
    if (!labels.empty()) writer.add(labels[i]);
  }
  writer.commit();
}

void write_ply(const fs::path& file, const Mesh& mesh) {
  PlyWriter writer(file, mesh.vertices.size(),
                   fmt::format("{}{}element face {}\nproperty list uchar int vertex_indices\n", kPosition,
                               kColour, mesh.triangles.size()));
  for (size_t i = 0; i < mesh.vertices.size(); ++i) writer.add(mesh.vertices[i], mesh.colours[i]);
  for (const auto& triangle : mesh.triangles) writer.add(uint8_t{3}, triangle);
  writer.commit();
}

void write_ply(const fs::path& file, const Cloud& cloud) {
  PlyWriter writer(file, cloud.points.size(), fmt::format("{}{}", kPosition, kNormal));
  for (size_t i = 0; i < cloud.points.size(); ++i) writer.add(cloud.points[i], cloud.normals[i]);
  writer.commit();
}

}  // namespace reconstruct
