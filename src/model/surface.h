#pragma once

#include <span>

#include "core/cloud.h"

namespace reconstruct {

using Triangle = std::array<int32_t, 3>;

/// A mesh with the voxel size at each vertex. Its colours may be empty.
struct Surface : Mesh {
  std::vector<float> voxels;  ///< At each vertex, m. With 0, simplifying leaves the vertex alone.
};

/// The triangle's normal, with a length of twice its area.
inline Eigen::Vector3f area_normal(const Points& vertices, const Triangle& corners) {
  return (vertices[corners[1]] - vertices[corners[0]]).cross(vertices[corners[2]] - vertices[corners[0]]);
}

inline Eigen::Vector3f centre_of(const Points& vertices, const Triangle& corners) {
  return (vertices[corners[0]] + vertices[corners[1]] + vertices[corners[2]]) / 3;
}

/// Unit normals, averaged over the triangles around each vertex and weighted by their areas.
Points vertex_normals(const Mesh& mesh);

/// The same over two rings of triangles, which noise tilts less.
Points smooth_normals(const Mesh& mesh);

/// The others are renumbered in the order in which the triangles name them.
void drop_unused_vertices(Surface& surface);

/// The triangles around each vertex. It keeps a reference to them.
class Fans {
 public:
  explicit Fans(const Mesh& mesh);

  std::span<const int32_t> operator[](int vertex) const {
    return {members_.data() + starts_[vertex], members_.data() + starts_[vertex + 1]};
  }

  /// The triangle on the other side of the edge from `a` to `b`, or -1 at a rim.
  int across(int a, int b) const {
    for (const int triangle : (*this)[a]) {
      const auto [x, y, z] = triangles_[triangle];
      if ((x == b && y == a) || (y == b && z == a) || (z == b && x == a)) return triangle;
    }
    return -1;
  }

 private:
  const std::vector<Triangle>& triangles_;
  std::vector<int32_t> starts_;
  std::vector<int32_t> members_;
};

}  // namespace reconstruct
