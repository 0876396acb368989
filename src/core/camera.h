#pragma once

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

}  // namespace reconstruct
