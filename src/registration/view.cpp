#include "registration/view.h"

#include <cmath>

#include "kernels/sample_maths.h"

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

void Samples::retake_from(const Plane& intensity, const Camera& camera, int pixel_side) {
  const kernels::SampleArrays old = arrays();
  for (int i = 0; i < count_; ++i) {
    kernels::Sample sample{kernels::scalar::load(old.position, i), kernels::scalar::load(old.normal, i), 0,
                           old.shape_weight[i], 0};
    const float z = sample.position.z;
    const int left = std::lround(camera.fx * sample.position.x / z + camera.cx - (pixel_side - 1) / 2.0F);
    const int top = std::lround(camera.fy * sample.position.y / z + camera.cy - (pixel_side - 1) / 2.0F);
    float strongest = 0;
    for (int v = std::max(top, 1); v < std::min(top + pixel_side, camera.height - 1); ++v) {
      for (int u = std::max(left, 1); u < std::min(left + pixel_side, camera.width - 1); ++u) {
        const float contrast = kernels::scalar::squared_gradient(intensity.in(), u, v);
        if (contrast <= strongest) continue;
        strongest = contrast;
        sample.position = z * kernels::scalar::pixel_ray(camera, u, v);
        sample.intensity = intensity.row(v)[u];
      }
    }
    // Noise is stronger in the finer image, so the coarser decides where there is any texture.
    if (old.texture_weight[i] > 0) sample.texture_weight = kernels::texture_weight(strongest, camera.fx / z);
    kernels::store_sample(sample, {values_.data(), capacity_}, i);
  }
}

void View::use_photograph(Plane intensity, const Camera& camera) {
  samples.front().retake_from(intensity, camera, std::lround(camera.fx / pyramid.front().depth.camera.fx));
  pyramid.front().intensity = std::move(intensity);
  photograph = camera;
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
