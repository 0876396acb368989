#pragma once

#include <algorithm>

#include "core/image.h"
#include "reconstruct/rig.h"
#include "sensor/depth_noise.h"

namespace reconstruct {

/// What every frame of a preprocessed recording shares.
struct Sensor {
  Camera camera;
  DepthNoise depth_noise;
  float scene_depth = 0;  ///< Median depth of the recording, m. Most distance thresholds scale with it.
  bool colour_is_unregistered =
      false;  ///< It shows a view that differs from that of depth, in an unknown way.
};

/// A preprocessed frame. Depth is kept as its inverse: there a plane is linear in the pixel coordinates, so
/// averaging and interpolation leave it exact, and the noise of a triangulating sensor is uniform.
struct Frame {
  Plane inverse_depth;    ///< 1/m, 0 where there is no measurement.
  Image<uint8_t> grey;    ///< Empty for a frame that has no colour.
  Image<Rgb> colour;      ///< Empty then too, and when it was not asked for.
  Image<uint8_t> unseen;  ///< Non-zero where those two do not show the scene. Empty if they do everywhere.

  bool has_colour() const { return !grey.empty(); }
};

inline Frame without_colour(Frame frame) {
  return {std::move(frame.inverse_depth), {}, {}, std::move(frame.unseen)};
}

/// For a file or a network that needs pixels: a frame without colour gets images of plain grey.
inline Frame with_pixels(Frame frame) {
  if (frame.has_colour()) return frame;
  frame.grey = {frame.inverse_depth.width(), frame.inverse_depth.height()};
  frame.colour = {frame.grey.width, frame.grey.height};
  std::ranges::fill(frame.grey.pixels, kPlainGrey);
  std::ranges::fill(frame.colour.pixels, Rgb{kPlainGrey, kPlainGrey, kPlainGrey});
  return frame;
}

enum class WithColour { kNo, kYes };

}  // namespace reconstruct
