// The IMU of a generated recording.
#include <opencv2/core.hpp>

#include "tools/synth/synthetic_recording.h"

namespace reconstruct {

std::shared_ptr<const Imu> SyntheticRecording::imu() const {
  constexpr double kInterval = 0.005;   // s
  constexpr double kRateNoise = 0.002;  // rad/s
  constexpr double kForceNoise = 0.02;  // m/s²
  constexpr double kMargin = 0.1;       // s, before the first frame and after the last
  if (!options_.imu) return nullptr;
  const Eigen::Matrix3d camera_from_imu{{0, -1, 0}, {0, 0, -1}, {1, 0, 0}};
  const auto pose_at_time = [&](double moment) {
    return Pose(scene_from_camera(30 * (moment - time(0))) * Pose(camera_from_imu));
  };
  cv::RNG random(options_.seed);
  const auto sample_of = [&](double moment, const Eigen::Vector3d& value, double noise) {
    ImuSample sample{moment + kImuDelay};
    for (int axis = 0; axis < 3; ++axis)
      sample.value[axis] = value[axis] + random.gaussian(options_.noise * noise);
    return sample;
  };
  Imu imu{.camera_from_imu = to_matrix(Pose(camera_from_imu))};
  for (int i = 0; i * kInterval < time(size() - 1) - time(0) + 2 * kMargin; ++i) {
    const double moment = time(0) - kMargin + i * kInterval;
    const Pose before = pose_at_time(moment - kInterval);
    const Pose now = pose_at_time(moment);
    const Pose after = pose_at_time(moment + kInterval);
    const Eigen::Vector3d rate = log_se3(before.inverse() * after).tail<3>() / (2 * kInterval);
    const Eigen::Vector3d force =
        (before.translation() - 2 * now.translation() + after.translation()) / (kInterval * kInterval) +
        Eigen::Vector3d(0, 0, 9.81);
    imu.gyroscope.push_back(sample_of(moment, rate + Eigen::Vector3d(kGyroscopeBias.data()), kRateNoise));
    imu.accelerometer.push_back(sample_of(
        moment, now.linear().transpose() * force + Eigen::Vector3d(0.04, -0.03, 0.05), kForceNoise));
  }
  return std::make_shared<const Imu>(std::move(imu));
}

}  // namespace reconstruct
