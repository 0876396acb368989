#pragma once

#include "core/trajectory.h"

namespace reconstruct {

/// The error of the motion over some span, for each unit of that span.
struct Drift {
  double translation = 0;
  double rotation = 0;
};

/// In metres and radians.
struct TrajectoryError {
  int matched = 0;
  double ate_rmse = 0;  ///< Of positions, after the best rigid fit.
  double ate_mean = 0;
  double ate_max = 0;
  double rpe_translation = 0;  ///< RMSE of the motion between consecutive matched poses.
  double rpe_rotation = 0;
  Pose reference_from_estimate = Pose::Identity();  ///< The rigid fit.

  /// As the TUM benchmark defines it: the RMSE over all pairs of poses that are a second apart. There is none
  /// for less than a second, or where the times are frame numbers.
  std::optional<Drift> per_second;
  /// As KITTI defines it: the mean over stretches of one to eight times `stretch` that start at every tenth
  /// pose.
  std::optional<Drift> per_metre;
  /// KITTI's is 100 m. A shorter path takes the largest power of ten that it holds, down to 0.1 m.
  double stretch = 0;
};

/// Each estimated pose is compared with the reference pose nearest in time. Nothing when fewer than 3 have
/// one.
std::optional<TrajectoryError> trajectory_error(const Trajectory& reference, const Trajectory& estimate);

}  // namespace reconstruct
