#include "tools/eval/trajectory_error.h"

#include "core/statistics.h"

namespace reconstruct {
namespace {

struct MatchedPoses {
  std::vector<double> times;
  std::vector<Pose> truths;
  std::vector<Pose> estimates;

  Pose error_between(size_t from, size_t to) const {
    return (truths[from].inverse() * truths[to]).inverse() * estimates[from].inverse() * estimates[to];
  }
};

std::optional<Drift> drift_per_second(const MatchedPoses& poses) {
  constexpr double kSlack = 0.1;  // s: a pair that spans a gap in the recording does not count
  const std::vector<double>& times = poses.times;
  if (typical_step(times) >= 1) return std::nullopt;
  std::vector<double> translations;
  std::vector<double> rotations;
  for (size_t from = 0; from < times.size() && times[from] + 1 <= times.back(); ++from) {
    size_t to = std::ranges::lower_bound(times, times[from] + 1) - times.begin();
    if (times[to] + times[to - 1] > 2 * (times[from] + 1)) --to;
    if (std::abs(times[to] - times[from] - 1) > kSlack) continue;
    translations.push_back(poses.error_between(from, to).translation().norm());
    rotations.push_back(rotation_angle(poses.error_between(from, to)));
  }
  if (translations.empty()) return std::nullopt;
  return Drift{root_mean_square(translations), root_mean_square(rotations)};
}

void add_drift_per_metre(const MatchedPoses& poses, TrajectoryError& error) {
  std::vector<double> travelled{0};
  for (size_t i = 1; i < poses.truths.size(); ++i)
    travelled.push_back(travelled.back() +
                        (poses.truths[i].translation() - poses.truths[i - 1].translation()).norm());
  if (travelled.back() <= 0.1) return;
  error.stretch = std::min(std::pow(10, std::ceil(std::log10(travelled.back())) - 1), 100.0);
  std::vector<double> translations;
  std::vector<double> rotations;
  for (size_t from = 0; from < travelled.size(); from += 10) {
    for (int count = 1; count <= 8; ++count) {
      const double length = count * error.stretch;
      const size_t to = std::ranges::upper_bound(travelled, travelled[from] + length) - travelled.begin();
      if (to == travelled.size()) break;
      translations.push_back(poses.error_between(from, to).translation().norm() / length);
      rotations.push_back(rotation_angle(poses.error_between(from, to)) / length);
    }
  }
  if (!translations.empty()) error.per_metre = {mean(translations), mean(rotations)};
}

}  // namespace

std::optional<TrajectoryError> trajectory_error(const Trajectory& reference, const Trajectory& estimate) {
  MatchedPoses poses;
  auto& [times, truths, estimates] = poses;
  for (const StampedPose& pose : estimate) {
    if (const std::optional<Pose> truth = pose_at(reference, pose.time)) {
      times.push_back(pose.time);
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
    const Pose error = poses.error_between(i - 1, i);
    translations.push_back(error.translation().norm());
    rotations.push_back(rotation_angle(error));
  }
  TrajectoryError error{count,
                        root_mean_square(absolute),
                        mean(absolute),
                        quantile(absolute, 1),
                        root_mean_square(translations),
                        root_mean_square(rotations),
                        reference_from_estimate,
                        drift_per_second(poses)};
  add_drift_per_metre(poses, error);
  return error;
}

}  // namespace reconstruct
