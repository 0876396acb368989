#include "sensor/depth_warp.h"

#include <algorithm>

#include "core/grid.h"
#include "sensor/lens.h"

namespace reconstruct {
namespace {

/// A recorded pixel in the ideal image.
struct Corner {
  float u = 0;
  float v = 0;
  float inverse_depth = 0;  ///< 0 when it has no place there.
};

void draw_triangle(const Corner& a, const Corner& b, const Corner& c, float max_step, const PlaneOut& image) {
  constexpr float kOnEdge = -1e-3F;  // Barycentric: rounding must not open cracks between triangles.
  const auto [furthest, nearest] = std::minmax({a.inverse_depth, b.inverse_depth, c.inverse_depth});
  if (furthest <= 0 || nearest - furthest > max_step * nearest) return;
  const float area = (b.u - a.u) * (c.v - a.v) - (c.u - a.u) * (b.v - a.v);
  if (area <= 0) return;  // It faces away.
  const auto [left, right] = std::minmax({a.u, b.u, c.u});
  const auto [top, bottom] = std::minmax({a.v, b.v, c.v});
  const int last_x = std::min(floor_to_int(right - kOnEdge), image.width - 1);
  const int last_y = std::min(floor_to_int(bottom - kOnEdge), image.height - 1);
  for (int y = std::max(floor_to_int(top + kOnEdge) + 1, 0); y <= last_y; ++y) {
    for (int x = std::max(floor_to_int(left + kOnEdge) + 1, 0); x <= last_x; ++x) {
      const float of_b = ((x - a.u) * (c.v - a.v) - (c.u - a.u) * (y - a.v)) / area;
      const float of_c = ((b.u - a.u) * (y - a.v) - (x - a.u) * (b.v - a.v)) / area;
      if (std::min({of_b, of_c, 1 - of_b - of_c}) < kOnEdge) continue;
      const float value = a.inverse_depth + of_b * (b.inverse_depth - a.inverse_depth) +
                          of_c * (c.inverse_depth - a.inverse_depth);
      *image.at(x, y) = std::max(*image.at(x, y), value);
    }
  }
}

}  // namespace

DepthWarp::DepthWarp(const Camera& recorded, const Lens& lens, const Pose& ideal_from_recorded,
                     const Camera& ideal)
    : recorded_(recorded),
      ideal_(ideal),
      rays_(recorded.width, recorded.height),
      origin_(ideal_from_recorded.translation().cast<float>()) {
  std::vector<Eigen::Vector2f> pixels;
  for (int i = 0; i < recorded.pixels(); ++i)
    pixels.emplace_back(i % recorded.width, static_cast<int>(i / recorded.width));
  const std::vector<Eigen::Vector2f> rays = rays_through(pixels, recorded, lens);
  const Eigen::Matrix3f rotation = ideal_from_recorded.linear().cast<float>();
  for (size_t i = 0; i < rays.size(); ++i)
    rays_.pixels[i] = rotation * Eigen::Vector3f(rays[i].x(), rays[i].y(), 1);
}

Plane DepthWarp::operator()(const Plane& recorded) const {
  constexpr float kMaxSlope = 10;      // Depth per width: 84°, as for neighbours in the kernels.
  constexpr float kNoiseStep = 0.02F;  // Of the depth: noise between neighbours stays under it.
  const float max_step = kMaxSlope / recorded_.fx + kNoiseStep;
  Plane ideal(ideal_.width, ideal_.height);
  std::vector<Corner> above(recorded_.width);
  std::vector<Corner> row(recorded_.width);
  for (int y = 0; y < recorded_.height; ++y) {
    for (int x = 0; x < recorded_.width; ++x) {
      const float inverse_depth = recorded.row(y)[x];
      const Eigen::Vector3f direction =
          rays_.row(y)[x] + inverse_depth * origin_;  // The point, over its depth.
      const float u = ideal_.fx * direction.x() / direction.z() + ideal_.cx;
      const float v = ideal_.fy * direction.y() / direction.z() + ideal_.cy;
      const bool near_image = direction.z() > 0 && std::abs(u - ideal_.cx) < ideal_.width &&
                              std::abs(v - ideal_.cy) < ideal_.height;
      row[x] = near_image ? Corner{u, v, inverse_depth / direction.z()} : Corner{};
      if (x == 0) continue;
      draw_triangle(above[x - 1], above[x], row[x - 1], max_step, ideal.out());
      draw_triangle(above[x], row[x], row[x - 1], max_step, ideal.out());
    }
    std::swap(above, row);
  }
  return ideal;
}

}  // namespace reconstruct
