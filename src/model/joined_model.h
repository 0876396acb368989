#pragma once

#include "model/surface.h"
#include "reconstruct/model.h"

namespace reconstruct {

/// A point on a mesh.
struct SurfacePoint {
  Eigen::Vector3f position;
  Eigen::Vector3f normal;
  int32_t triangle = 0;
};
using SurfacePoints = std::vector<SurfacePoint>;

/// Points on the part of a mesh that lies in a box: one for each square of `spacing`.
SurfacePoints points_in(const Mesh& mesh, const Eigen::AlignedBox3f& box, float spacing);

/// The groups of points whose cubes of this side touch.
std::vector<SurfacePoints> connected_parts(const SurfacePoints& points, float side);

/// The pieces of a model as one mesh, which may then be moved. It keeps a reference to them.
struct JoinedModel {
  explicit JoinedModel(const std::vector<ModelPiece>& pieces);

  bool is_filled(int32_t triangle) const {
    const auto [piece, number] = origins[triangle];
    return number + piece->filled >= piece->triangles.size();
  }

  /// At the foot of a point on a triangle, or on its edge. A piece without a texture is grey.
  Eigen::Array3f colour_near(const Eigen::Vector3f& point, int32_t triangle) const;

  Mesh mesh;
  /// Of each triangle: its piece, and its number there.
  std::vector<std::pair<const ModelPiece*, size_t>> origins;
};

}  // namespace reconstruct
