#pragma once

#include "core/setting.h"
#include "kernels/pyramid.h"

namespace reconstruct {

struct PreprocessOptions {
  Setting<int> max_pixels{
      "preprocess.max_pixels", 150000, between(1000, 16e6), "pixels",
      "Images are halved until they have at most this many pixels. All later stages work at that size."};
  Setting<double> min_depth{"preprocess.min_depth", 0.1, between(0.01, 1000), "m",
                            "Nearer measurements are ignored."};
  Setting<double> max_depth{"preprocess.max_depth", 8, between(0.1, 1000), "m",
                            "Further measurements are ignored."};
  Setting<double> depth_noise{
      "preprocess.depth_noise", 0.0015, between(1e-5, 0.1), "m",
      "Standard deviation of depth at 1 m. It grows with depth squared, and sets every tolerance on depth."};
  Setting<bool> filter{"preprocess.filter", true, {}, "", "Smooth depth with a bilateral filter."};

  SettingList all() { return {&max_pixels, &min_depth, &max_depth, &depth_noise, &filter}; }
};

/// The camera of the frames that preprocess_frame() returns.
Camera working_camera(Camera camera, const PreprocessOptions& options);

/// Shrinks and filters a recorded frame. `depth` is in units of 1/depth_scale metres.
Frame preprocess_frame(const Image<float>& depth, double depth_scale, const Image<Rgb>& colour,
                       const Camera& camera, const PreprocessOptions& options,
                       const Backend& backend = cpu_backend());

/// m; 0 without valid depth.
float median_depth(const Plane& inverse_depth);

}  // namespace reconstruct
