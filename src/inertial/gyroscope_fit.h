#pragma once

#include "core/pose_graph.h"
#include "inertial/gyroscope.h"
#include "sensor/frames.h"
#include "tracking/odometry.h"

namespace reconstruct {

/// By which an IMU may be turned from its stated axes, rad.
inline constexpr double kMountingError = 2 * kDegree;

/// A path through one recording, to compare an IMU with.
struct SeenPath {
  const Frames& frames;
  const Odometry& odometry;
  const std::vector<FramePose>& poses;
};

struct GyroscopeFit {
  ImuCalibration calibration;
  /// The standard deviation of a turn about the images', on each axis, rad. Infinite where none was compared.
  double scatter = 0;
  double bias_error = 0;  ///< The standard deviation of the bias that was found, rad/s.
};

/// Finds the gyroscope's axes, bias and delay from the turns that the images constrain. Without such turns,
/// the stated axes hold. Nothing if there are none of those either, or if it measured another motion.
std::optional<GyroscopeFit> fit_gyroscope(const Imu& imu, const SeenPath& path);

/// The turns between keyframes of one component, near and far apart, with their true information.
std::vector<PoseEdge> gyroscope_edges(const Imu& imu, const GyroscopeFit& fit, const SeenPath& path);

}  // namespace reconstruct
