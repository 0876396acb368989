#pragma once

#include "core/se3.h"
#include "reconstruct/imu.h"

namespace reconstruct {

struct ImuCalibration {
  Eigen::Matrix3d camera_from_imu = Eigen::Matrix3d::Identity();
  Eigen::Vector3d bias = Eigen::Vector3d::Zero();  ///< Of the gyroscope, rad/s.
  double delay = 0;  ///< A frame's stamp plus this is the IMU's stamp of that moment, s.
};

/// The rotation vector of a rotation, and the other way round.
Eigen::Vector3d log_so3(const Eigen::Matrix3d& rotation);
Eigen::Matrix3d exp_so3(const Eigen::Vector3d& vector);

/// How the camera turned, by its integrated rates.
class Gyroscope {
 public:
  /// It keeps a reference to the samples.
  Gyroscope(const std::vector<ImuSample>& samples, const ImuCalibration& calibration);

  /// earlier_from_later for two stamps of frames. Nothing where the samples do not cover the time between.
  std::optional<Eigen::Matrix3d> turn(double earlier, double later) const;

 private:
  /// The last sample before a stamp, and the IMU's orientation at that stamp.
  std::optional<std::pair<size_t, Eigen::Matrix3d>> orientation_at(double stamp) const;
  Eigen::Matrix3d turn_after(size_t sample, double duration) const;

  const std::vector<ImuSample>& samples_;
  ImuCalibration calibration_;
  std::vector<Eigen::Quaterniond> orientations_;  ///< first_from_imu at each sample.
  std::vector<int> gaps_before_;
};

}  // namespace reconstruct
