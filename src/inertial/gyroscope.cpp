#include "inertial/gyroscope.h"

#include "core/trajectory.h"

namespace reconstruct {

Eigen::Vector3d log_so3(const Eigen::Matrix3d& rotation) { return log_se3(Pose(rotation)).tail<3>(); }

Eigen::Matrix3d exp_so3(const Eigen::Vector3d& vector) {
  return exp_se3((Vector6() << 0, 0, 0, vector).finished()).linear();
}

Gyroscope::Gyroscope(const std::vector<ImuSample>& samples, const ImuCalibration& calibration)
    : samples_(samples),
      calibration_(calibration),
      orientations_{Eigen::Quaterniond::Identity()},
      gaps_before_{0} {
  // A hand trembles at up to 10 Hz, so rates that are further apart than this say nothing of the turn
  // between.
  constexpr double kMaxInterval = 0.05;
  for (size_t i = 0; i + 1 < samples.size(); ++i) {
    const double interval = samples[i + 1].time - samples[i].time;
    orientations_.push_back((orientations_[i] * Eigen::Quaterniond(turn_after(i, interval))).normalized());
    gaps_before_.push_back(gaps_before_[i] + (interval > kMaxInterval ? 1 : 0));
  }
}

// The rate is linear between two samples.
Eigen::Matrix3d Gyroscope::turn_after(size_t sample, double duration) const {
  const Eigen::Vector3d first(samples_[sample].value.data());
  const Eigen::Vector3d next(samples_[sample + 1].value.data());
  const double part = duration / (samples_[sample + 1].time - samples_[sample].time);
  return exp_so3(duration * (first + part / 2 * (next - first) - calibration_.bias));
}

std::optional<std::pair<size_t, Eigen::Matrix3d>> Gyroscope::orientation_at(double stamp) const {
  const double time = stamp + calibration_.delay;
  const auto next = std::ranges::upper_bound(samples_, time, {}, &ImuSample::time);
  if (next == samples_.begin() || next == samples_.end()) return std::nullopt;
  const size_t sample = next - samples_.begin() - 1;
  return std::pair(sample,
                   Eigen::Matrix3d(orientations_[sample] * turn_after(sample, time - samples_[sample].time)));
}

std::optional<Eigen::Matrix3d> Gyroscope::turn(double earlier, double later) const {
  const auto from = orientation_at(earlier);
  const auto to = orientation_at(later);
  if (!from || !to || gaps_before_[from->first] != gaps_before_[to->first + 1]) return std::nullopt;
  const Eigen::Matrix3d& axes = calibration_.camera_from_imu;
  return axes * from->second.transpose() * to->second * axes.transpose();
}

}  // namespace reconstruct
