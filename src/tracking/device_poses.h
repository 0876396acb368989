#pragma once

#include "kernels/pyramid.h"
#include "tracking/odometry.h"

namespace reconstruct {

/// The poses of the recorder's own tracker, as constraints on ours.
struct DeviceConstraints {
  /// Between keyframes, near and far apart. None spans a jump, such as a phone makes when it recognises a
  /// place.
  std::vector<PoseEdge> edges;
  /// Puts the device's information on the scale of odometry's, which counts every pixel as independent.
  double weight = 0;
};

/// The difference between the device and odometry in each step is modelled with the covariance a·Ω⁻¹ + b·Σ,
/// where Ω is the information from the images and Σ a noise model of the device. The two differ in shape, so
/// maximum likelihood can tell a from b. The weight is a/b.
DeviceConstraints weigh_device(const Odometry& odometry, const Frames& frames);

/// Blends each frame between two keyframes with the pose that the device gives it relative to them.
void steady_by_device(const DeviceConstraints& device, const Odometry& odometry, const Frames& frames,
                      std::vector<FramePose>& poses);

}  // namespace reconstruct
