#pragma once

#include "kernels/scalar.h"

// Choosing the pixels that take part in alignment: in each cell of a grid, the one with the strongest
// intensity gradient.
namespace reconstruct::kernels {

/// A depth of 0 means that the cell has no sample. The fields are those of SampleArrays.
struct Sample {
  scalar::Vec3 position;
  scalar::Vec3 normal;
  float intensity;
  float shape_weight;
  float texture_weight;
};

struct Patch {
  scalar::Vec3 normal;
  float shape_weight;
};

/// The mean normal around a pixel, and a weight that falls as the normals scatter. On creases and rough
/// ground the normals are unreliable, and would constrain the pose along surfaces on which it should be free
/// to slide.
RECONSTRUCT_KERNEL Patch patch_at(const Triple<PlaneIn>& normals, int x, int y) {
  constexpr float kSmooth = 0.05F;  // rad
  scalar::Vec3 sum{};
  float count = 0;
  for (int tap = 0; tap < 5; ++tap) {
    const scalar::Vec3 normal =
        scalar::load(normals, x + (tap == 1) - (tap == 2), y + (tap == 3) - (tap == 4));
    sum = sum + normal;
    count += dot(normal, normal);
  }
  const float scatter = count > 2.5F ? scalar::max(1 - dot(sum, sum) / (count * count), 0) : 0.1F;  // rad²
  return {normalised(sum), 1 / sqrtf(1 + scatter / (kSmooth * kSmooth))};
}

/// The weight of a photometric residual. Where the gradient is steep, blur and sub-pixel misregistration
/// outweigh the sensor's noise. Where it is flat, noise alone would look like a constraint.
RECONSTRUCT_KERNEL float texture_weight(float squared_gradient, float pixels_per_metre) {
  constexpr float kFlat = 2;  // grey levels per pixel
  constexpr float kSteep = 10;
  // How far colour may be misplaced on the surface, in metres. It matters most at close range.
  constexpr float kMisplacement = 0.002;
  const float steep = kSteep / (1 + kMisplacement * pixels_per_metre);
  return squared_gradient < kFlat * kFlat ? 0 : 1 / sqrtf(1 + squared_gradient / (steep * steep));
}

/// in_column(x) gives strongest_in_column() for the cell's row.
template <class InColumn>
RECONSTRUCT_KERNEL Sample sample_among(const SampleGrid& grid, int column, const InColumn& in_column) {
  float strongest = -1;
  int x = 0;
  int y = 0;
  for (int u = 1 + column * grid.cell; u <= (column + 1) * grid.cell; ++u) {
    const scalar::StrongestPixel found = in_column(u);
    x = found.strength > strongest ? u : x;
    y = found.strength > strongest ? static_cast<int>(found.y) : y;
    strongest = scalar::max(found.strength, strongest);
  }
  if (strongest < 0) return {};

  const int shift = grid.smooth_depth.width < grid.intensity.width ? 1 : 0;
  const float inverse_depth = *grid.depth.inverse_depth.at(x, y);
  const scalar::Vec3 ray = scalar::pixel_ray(grid.depth.camera, static_cast<float>(x), static_cast<float>(y));
  const auto [normal, shape_weight] = patch_at(grid.normals, x >> shift, y >> shift);
  const bool same_surface =
      scalar::continuous(grid.depth, inverse_depth, *grid.smooth_depth.at(x >> shift, y >> shift));
  if (!same_surface || !scalar::faces_camera(normal, ray)) return {};
  return {(1 / inverse_depth) * ray, normal, *grid.intensity.at(x, y), shape_weight,
          texture_weight(strongest, grid.depth.camera.fx * inverse_depth)};
}

RECONSTRUCT_KERNEL Sample sample_of_cell(const SampleGrid& grid, int column, int row) {
  return sample_among(grid, column, [&](int x) { return scalar::strongest_in_column(grid, x, row); });
}

RECONSTRUCT_KERNEL void store_sample(const Sample& sample, const SampleColumns& out, size_t index) {
  const auto& [position, normal, intensity, shape, texture] = sample;
  const std::array<float, SampleColumns::kCount> fields{
      position.x, position.y, position.z, normal.x, normal.y, normal.z, intensity, shape, texture};
  for (size_t field = 0; field < SampleColumns::kCount; ++field)
    out.values[field * out.capacity + index] = fields[field];
}

}  // namespace reconstruct::kernels
