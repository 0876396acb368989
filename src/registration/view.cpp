#include "registration/view.h"

#include <cmath>

namespace reconstruct {

Samples::Samples(const PyramidLevel& level, const DepthImage& smooth, int budget) {
  const Backend& backend = *level.depth.backend;
  const int cell = std::ceil(std::sqrt(static_cast<double>(level.depth.camera.pixels()) / budget));
  const NormalMap normals = smooth.normals();
  const kernels::SampleGrid grid{level.depth.view(), level.intensity.in(), smooth.inverse_depth.in(),
                                 normals.in(), cell};
  capacity_ = grid.columns() * grid.rows() + Plane::kMaxLanes;
  values_ = Buffer<float>(kernels::SampleColumns::kCount * capacity_, backend.memory());
  count_ = backend.select_samples(grid, {values_.data(), capacity_});
}

Points Samples::points() const {
  const Buffer<float> on_host = values_.in(nullptr);
  const auto [x, y, z] = kernels::sample_arrays(on_host.data(), capacity_, count_).position;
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
