#pragma once

#include <optional>

#include "core/se3.h"
#include "kernels/pyramid.h"
#include "kernels/surfel_maths.h"

namespace reconstruct {

/// Where a frame sees a finished surfel.
struct SurfelObservation {
  float u = 0;
  float v = 0;
  float weight = 0;  ///< That of the pixel in fusion: its confidence over its variance in depth.
};

/// False when a box lies wholly out of view.
inline bool may_show(const Camera& camera, const Eigen::Isometry3f& camera_from_world,
                     const Eigen::AlignedBox3f& bounds) {
  const Eigen::Vector3f centre = camera_from_world * bounds.center();
  const float slope = std::hypot(std::max(camera.cx, camera.width - camera.cx) / camera.fx,
                                 std::max(camera.cy, camera.height - camera.cy) / camera.fy);
  // The distance from a cone about the frustum.
  return (centre.head<2>().norm() - slope * centre.z()) / std::hypot(1.0F, slope) <=
         bounds.diagonal().norm() / 2;
}

/// Nothing when the surfel is out of view, hidden or facing away. `depth` is on the host.
inline std::optional<SurfelObservation> observe_surfel(const DepthImage& depth,
                                                       const Eigen::Isometry3f& camera_from_world,
                                                       const Eigen::Vector3f& position,
                                                       const Eigen::Vector3f& normal) {
  namespace scalar = kernels::scalar;
  const Eigen::Vector3f point = camera_from_world * position;
  const scalar::Projection at = scalar::project(depth.camera, {point.x(), point.y(), point.z()});
  if (!at.inside || point.dot(camera_from_world.linear() * normal) >= 0) return std::nullopt;
  const float inverse_depth = scalar::nearest_pixel(depth.inverse_depth.in(), at);
  if (inverse_depth <= 0 ||
      std::abs(1 / inverse_depth - point.z()) > scalar::depth_tolerance(depth.noise, point.z()))
    return std::nullopt;
  const float sigma = scalar::depth_sigma(1, point.z());
  return SurfelObservation{at.u, at.v, kernels::pixel_confidence(depth.camera, at.u, at.v) / (sigma * sigma)};
}

}  // namespace reconstruct
