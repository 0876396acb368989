#pragma once

#include "core/trajectory.h"

namespace reconstruct {

/// In metres and radians.
struct TrajectoryError {
  int matched = 0;
  double ate_rmse = 0;  ///< Of positions, after the best rigid fit.
  double ate_mean = 0;
  double ate_max = 0;
  double rpe_translation = 0;  ///< RMSE of the motion between consecutive matched poses.
  double rpe_rotation = 0;
  Pose reference_from_estimate = Pose::Identity();  ///< The rigid fit.
};

/// Each estimated pose is compared with the reference pose nearest in time. Nothing when fewer than 3 have
/// one.
std::optional<TrajectoryError> trajectory_error(const Trajectory& reference, const Trajectory& estimate);

}  // namespace reconstruct
