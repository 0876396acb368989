#include "tools/eval/trajectory_error.h"

#include "core/statistics.h"

namespace reconstruct {

std::optional<TrajectoryError> trajectory_error(const Trajectory& reference, const Trajectory& estimate) {
  std::vector<Pose> truths;
  std::vector<Pose> estimates;
  for (const StampedPose& pose : estimate) {
    if (const std::optional<Pose> truth = pose_at(reference, pose.time)) {
      truths.push_back(*truth);
      estimates.push_back(pose.world_from_camera);
    }
  }
  const int count = truths.size();
  if (count < 3) return std::nullopt;

  Eigen::Matrix3Xd true_positions(3, count);
  Eigen::Matrix3Xd positions(3, count);
  for (int i = 0; i < count; ++i) {
    true_positions.col(i) = truths[i].translation();
    positions.col(i) = estimates[i].translation();
  }
  const Pose reference_from_estimate = fit_rigid(positions, true_positions);
  std::vector<double> absolute;
  std::vector<double> translations;
  std::vector<double> rotations;
  for (int i = 0; i < count; ++i) {
    absolute.push_back(
        (reference_from_estimate * estimates[i].translation() - truths[i].translation()).norm());
    if (i == 0) continue;
    const Pose error =
        (truths[i - 1].inverse() * truths[i]).inverse() * estimates[i - 1].inverse() * estimates[i];
    translations.push_back(error.translation().norm());
    rotations.push_back(rotation_angle(error));
  }
  return TrajectoryError{count,
                         root_mean_square(absolute),
                         mean(absolute),
                         quantile(absolute, 1),
                         root_mean_square(translations),
                         root_mean_square(rotations),
                         reference_from_estimate};
}

}  // namespace reconstruct
