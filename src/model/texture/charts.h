#pragma once

#include "model/raster.h"

namespace reconstruct {

/// Texels of one row that belong to one triangle.
struct TexelRun {
  int32_t triangle = 0;
  int16_t y = 0;
  int16_t begin = 0;
  int16_t end = 0;
};

/// Connected triangles that are laid flat by one parallel projection, without overlap.
struct Chart {
  static constexpr int kMaxSide = 512;

  std::vector<int32_t> triangles;
  Eigen::Matrix<float, 2, 3> axes;  ///< texel = axes·(point − origin) + offset
  Eigen::Vector3f origin;
  Eigen::Vector2f offset;
  Eigen::Vector2i size;
  /// They reach two texels past the triangles, so that filtering at the chart's edge meets true colours.
  std::vector<TexelRun> runs;

  Eigen::Vector2f texel_of(const Eigen::Vector3f& point) const { return axes * (point - origin) + offset; }

  FlatTriangle flat(const Mesh& mesh, int triangle) const {
    const auto& [a, b, c] = mesh.triangles[triangle];
    return {texel_of(mesh.vertices[a]), texel_of(mesh.vertices[b]), texel_of(mesh.vertices[c])};
  }
};

/// Barycentric weights, clamped so that a texel in the gutter maps to a point of the triangle.
inline Eigen::Vector3f clamped_weights(const Eigen::Vector3f& weights) {
  if (!weights.allFinite()) return Eigen::Vector3f::Constant(1.0F / 3);
  return (weights.cwiseMax(0).array() + 1e-6F) / (weights.cwiseMax(0).sum() + 3e-6F);
}

/// Each triangle is in one chart. `texels` has the size that is wanted on each, m.
std::vector<Chart> make_charts(const Mesh& mesh, const std::vector<float>& texels);

}  // namespace reconstruct
