#include "model/surface.h"

#include <numeric>

namespace reconstruct {

namespace {

/// The unit sums, at each vertex, of a vector of each of its triangles.
template <class Of>
Points directions_around(const Mesh& mesh, const Of& of) {
  Points sums(mesh.vertices.size(), Eigen::Vector3f::Zero());
  for (const Triangle& corners : mesh.triangles) {
    const Eigen::Vector3f vector = of(corners);
    for (const int corner : corners) sums[corner] += vector;
  }
  for (Eigen::Vector3f& sum : sums)
    sum = sum.squaredNorm() > 1e-30F ? sum.normalized() : Eigen::Vector3f::UnitY();
  return sums;
}

}  // namespace

Points vertex_normals(const Mesh& mesh) {
  return directions_around(mesh,
                           [&](const Triangle& corners) { return area_normal(mesh.vertices, corners); });
}

Points smooth_normals(const Mesh& mesh) {
  const Points normals = vertex_normals(mesh);
  return directions_around(mesh, [&](const Triangle& corners) -> Eigen::Vector3f {
    return area_normal(mesh.vertices, corners).norm() * centre_of(normals, corners);
  });
}

void drop_unused_vertices(Surface& surface) {
  Surface kept{{.triangles = std::move(surface.triangles)}};
  std::vector<int32_t> renumbered(surface.vertices.size(), -1);
  for (Triangle& corners : kept.triangles) {
    for (int32_t& vertex : corners) {
      if (renumbered[vertex] < 0) {
        renumbered[vertex] = kept.vertices.size();
        kept.vertices.push_back(surface.vertices[vertex]);
        kept.voxels.push_back(surface.voxels[vertex]);
        if (!surface.colours.empty()) kept.colours.push_back(surface.colours[vertex]);
      }
      vertex = renumbered[vertex];
    }
  }
  surface = std::move(kept);
}

Fans::Fans(const Mesh& mesh)
    : triangles_(mesh.triangles), starts_(mesh.vertices.size() + 1), members_(3 * triangles_.size()) {
  for (const Triangle& corners : triangles_) {
    for (const int corner : corners) ++starts_[corner];
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  for (size_t i = triangles_.size(); i-- > 0;) {
    for (const int corner : triangles_[i]) members_[--starts_[corner]] = i;
  }
}

}  // namespace reconstruct
