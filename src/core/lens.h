#pragma once

#include <array>

#include "core/camera.h"

namespace reconstruct {

/// k1, k2, p1, p2, k3 of the Brown-Conrady model, in OpenCV's order.
using Distortion = std::array<double, 5>;

/// The cameras that a recording was made with.
struct Rig {
  Camera depth;
  Camera colour;            ///< With fx = 0, colour shows the same view as depth, at whatever size.
  Distortion distortion{};  ///< Of both.
};

}  // namespace reconstruct
