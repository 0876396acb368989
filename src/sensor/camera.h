#pragma once

#include <array>

namespace reconstruct {

/// A pinhole camera: x right, y down, z forward, with pixel centres at whole coordinates.
struct Camera {
  int width = 0;
  int height = 0;
  float fx = 0;
  float fy = 0;
  float cx = 0;
  float cy = 0;

  constexpr int pixels() const { return width * height; }

  /// The camera of an image whose pixels are 2×2 blocks of this one's.
  constexpr Camera halved() const {
    return {width / 2, height / 2, fx / 2, fy / 2, (cx - 0.5F) / 2, (cy - 0.5F) / 2};
  }
};

/// k1, k2, p1, p2, k3 of the Brown-Conrady model, in OpenCV's order.
using Distortion = std::array<double, 5>;

/// The cameras that a recording was made with.
struct Rig {
  Camera depth;
  Camera colour;            ///< With fx = 0, colour shows the same view as depth, at whatever size.
  Distortion distortion{};  ///< Of both.
};

}  // namespace reconstruct
