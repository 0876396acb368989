#pragma once

#include <cstdint>

#include "kernels/scalar.h"

namespace reconstruct::kernels {

using scalar::Vec3;

struct Surfel {
  Vec3 position;
  Vec3 normal;
  Vec3 colour;       ///< RGB, 0 to 255; negative until a photograph shows it.
  float radius;      ///< m
  float confidence;  ///< Summed pixel confidence; 0 or less marks the surfel for removal.
  float weight;      ///< Summed confidence over depth variance: the weight of the means.
  int32_t last_seen;
};

RECONSTRUCT_KERNEL bool has_colour(const Surfel& surfel) { return surfel.colour.x >= 0; }

RECONSTRUCT_KERNEL Rgb rounded_colour(const Surfel& surfel) {
  if (!has_colour(surfel)) return {kPlainGrey, kPlainGrey, kPlainGrey};
  const Vec3 rounded = surfel.colour + Vec3{0.5F, 0.5F, 0.5F};
  return {static_cast<uint8_t>(rounded.x), static_cast<uint8_t>(rounded.y), static_cast<uint8_t>(rounded.z)};
}

struct FusionFrame {
  DepthView depth;
  Triple<PlaneIn> normals;
  const Rgb* colour = nullptr;  ///< Densely packed; null without a photograph.
  Rigid world_from_camera{};
  Rigid camera_from_world{};
  int32_t time = 0;
};

/// Surfels are stable from this confidence on: more than any single pixel gives.
inline constexpr float kStableConfidence = 1.01F;

}  // namespace reconstruct::kernels
