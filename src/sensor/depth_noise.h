#pragma once

#include <array>

namespace reconstruct {

/// The standard deviation of depth z is level·(shape₀ + shape₁·z + shape₂·z²), in metres. The shape sums
/// to 1.5. The default one is a triangulating sensor's, with a floor at close range.
struct DepthNoise {
  constexpr DepthNoise(float usual_level = 0) : level(usual_level) {}

  /// It also serves as the standard deviation of inverse depth, in 1/m.
  float level;
  std::array<float, 3> shape{0.5F, 0, 1};
};

}  // namespace reconstruct
