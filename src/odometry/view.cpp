#include "odometry/view.h"

#include <cmath>

#include "kernels/surfel_maths.h"

namespace reconstruct {
namespace {

struct Candidate {
  int x = 0;
  int y = 0;
  float squared_gradient = -1;
};

/// Where the gradient is steep, blur and sub-pixel misregistration outweigh the sensor's noise. Where it is
/// flat, noise alone would pose as a constraint.
float texture_weight(float squared_gradient) {
  const float kFlat = 2;  // grey levels per pixel
  const float kSteep = 10;
  return squared_gradient < kFlat * kFlat ? 0 : 1 / std::sqrt(1 + squared_gradient / (kSteep * kSteep));
}

/// The best pixel of each cell in the band of `cell` rows that starts at `top`.
std::vector<Candidate> best_in_band(const PyramidLevel& level, int top, int cell) {
  const Camera& camera = level.depth.camera;
  std::vector<Candidate> best((camera.width - 2) / cell);
  for (int y = top; y < top + cell; ++y) {
    const float* depth = level.depth.inverse_depth.row(y);
    const float* above = level.intensity.row(y - 1);
    const float* row = level.intensity.row(y);
    const float* below = level.intensity.row(y + 1);
    int x = 1;
    for (Candidate& candidate : best) {
      for (const int end = x + cell; x < end; ++x) {
        const float du = 0.5F * (row[x + 1] - row[x - 1]);
        const float dv = 0.5F * (below[x] - above[x]);
        const float strength = depth[x] > 0 ? du * du + dv * dv : -1;
        if (strength > candidate.squared_gradient) candidate = {x, y, strength};
      }
    }
  }
  return best;
}

}  // namespace

Samples::Samples(const PyramidLevel& level, const DepthImage& smooth, int budget) {
  const Camera& camera = level.depth.camera;
  const int cell = std::ceil(std::sqrt(static_cast<double>(camera.pixels()) / budget));
  const int shift = smooth.camera.width < camera.width ? 1 : 0;
  const NormalMap normal_map = smooth.normals();
  const auto normals = normal_map.in();
  capacity_ = camera.pixels() / (cell * cell) + Plane::kMaxLanes;
  values_.resize(kColumns * capacity_);

  for (int top = 1; top + cell < camera.height; top += cell) {
    for (const auto [x, y, squared_gradient] : best_in_band(level, top, cell)) {
      if (squared_gradient < 0) continue;
      const float inverse_depth = level.depth.inverse_depth.row(y)[x];
      const kernels::Vec3 point = (1 / inverse_depth) * kernels::scalar::pixel_ray(camera, x, y);
      const kernels::Vec3 normal = kernels::pixel_normal(normals, x >> shift, y >> shift);
      const bool same_surface = kernels::scalar::continuous(level.depth.view(), inverse_depth,
                                                            smooth.inverse_depth.row(y >> shift)[x >> shift]);
      if (!same_surface || dot(normal, point) > -0.15F * point.z) continue;
      const std::array<float, kColumns> sample{point.x,
                                               point.y,
                                               point.z,
                                               normal.x,
                                               normal.y,
                                               normal.z,
                                               level.intensity.row(y)[x],
                                               texture_weight(squared_gradient)};
      for (size_t i = 0; i < kColumns; ++i) values_[i * capacity_ + count_] = sample[i];
      ++count_;
    }
  }
}

kernels::SampleArrays Samples::arrays() const {
  return {{column(kPosition), column(kPosition + 1), column(kPosition + 2)},
          {column(kNormal), column(kNormal + 1), column(kNormal + 2)},
          column(kIntensity),
          column(kTextureWeight),
          count_};
}

Points Samples::points() const {
  const auto [x, y, z] = arrays().position;
  Points result(count_);
  for (int i = 0; i < count_; ++i) result[i] = {x[i], y[i], z[i]};
  return result;
}

View::View(Pyramid levels, int finest_budget) : pyramid(std::move(levels)) {
  constexpr int kMinBudget = 1200;
  for (size_t level = 0; level < pyramid.size(); ++level) {
    const DepthImage& smooth = pyramid[std::min(level + 1, pyramid.size() - 1)].depth;
    samples.emplace_back(pyramid[level], smooth, std::max(finest_budget >> level, kMinBudget));
  }
  const Points points = samples.back().points();
  centre = centroid(points);
  radius = spread_radius(points);
}

}  // namespace reconstruct
