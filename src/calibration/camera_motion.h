#pragma once

#include "kernels/optics.h"
#include "kernels/pyramid.h"

namespace reconstruct {

using kernels::Terms;

/// How much older colour is than depth, in frame periods.
inline float colour_lag(const Terms& terms) {
  return terms[kernels::kColourFrameOffset] + terms[kernels::kLag];
}

/// Converts terms whose focal term is that of the middle of the image, as OpenCV's is.
inline Terms from_paraxial(Terms terms, const Camera& camera) {
  terms[kernels::kFocal] += terms[kernels::kRadial] * kernels::neutral_squared_radius(camera);
  return terms;
}

/// Splits a lag into whole frames and a remainder. The images cannot tell which of the two clocks is right,
/// so for a lag under one frame the colour stamp is believed. A lag of whole frames is taken to mean that
/// colour was stamped wrongly. It is rounded up, because depth takes longer to compute and is usually the
/// older image.
inline Terms with_colour_lag(Terms terms, float lag) {
  constexpr float kMinFrameOffset = 0.75F;
  terms[kernels::kColourFrameOffset] =
      std::abs(lag) < kMinFrameOffset ? 0 : std::ceil(lag - (1 - kMinFrameOffset));
  terms[kernels::kLag] = lag - terms[kernels::kColourFrameOffset];
  return terms;
}

/// How the camera moved around each frame, by a tracked path. Times are in frame periods. A frame without a
/// pose stood still.
class CameraMotion {
 public:
  CameraMotion(const Frames& frames, std::vector<FramePose> path);

  /// frame_from_camera, a little after the frame's time.
  Pose after(int frame, double delay) const;

  kernels::Optics optics(const Terms& terms, int frame, float gain = 1) const;

 private:
  bool are_linked(int frame, int neighbour) const;
  kernels::Exposure exposure(int frame, double delay) const;

  Sensor sensor_;
  std::vector<FramePose> path_;
  std::vector<double> times_;
  std::vector<float> depth_delays_;
};

}  // namespace reconstruct
