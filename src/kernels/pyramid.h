#pragma once

#include <Eigen/Core>
#include <optional>
#include <vector>

#include "kernels/backend.h"
#include "sensor/frames.h"
#include "sensor/preprocess.h"

namespace reconstruct {

using kernels::Backend;
using kernels::cpu_backend;

struct NormalMap {
  kernels::Triple<Plane> planes;

  kernels::Triple<PlaneIn> in() const { return {planes[0].in(), planes[1].in(), planes[2].in()}; }
};

/// An inverse-depth image with its camera. Images that are derived from it stay on the same back end.
struct DepthImage {
  Plane inverse_depth;
  Camera camera;
  DepthNoise noise;
  const Backend* backend = &cpu_backend();

  kernels::DepthView view() const { return {inverse_depth.in(), camera, noise}; }
  DepthImage on(const Backend& other) const {
    return {inverse_depth.moved_to(other.memory()), camera, noise, &other};
  }
  /// In the camera frame, by the nearest pixel's depth. Only for an image on the host.
  std::optional<Eigen::Vector3f> point_at(float u, float v) const;
  DepthImage halved() const;
  DepthImage filtered() const;
  NormalMap normals() const;
};

struct PyramidLevel {
  DepthImage depth;
  Plane intensity;  ///< Grey levels, 0 to 255; or negative, see kUnseen.
  /// Without colour, `intensity` is flat, so that the kernels need no second path.
  bool has_colour = true;
  bool colour_is_unregistered = false;

  PyramidLevel on(const Backend& other) const {
    return {depth.on(other), intensity.moved_to(other.memory()), has_colour, colour_is_unregistered};
  }
};

/// Finest level first, down to about 40×30 pixels.
using Pyramid = std::vector<PyramidLevel>;

Pyramid build_pyramid(const Frame& frame, const Sensor& sensor, const Backend& backend = cpu_backend());

inline Pyramid load_pyramid(const Frames& frames, int frame, const Backend& backend) {
  return build_pyramid(frames.load(frame, WithColour::kNo), frames.sensor_at(frame), backend);
}

/// Shrinks and filters a frame of the ideal `camera` to the working size.
Frame working_frame(const IdealFrame& ideal, const Camera& camera, const PreprocessOptions& options,
                    const Backend& backend = cpu_backend());

}  // namespace reconstruct
