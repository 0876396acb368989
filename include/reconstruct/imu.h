#pragma once

#include <optional>

#include "reconstruct/rig.h"

namespace reconstruct {

struct ImuSample {
  double time = 0;                ///< s, on the clock of the frames. An offset of up to 0.5 s is found.
  std::array<double, 3> value{};  ///< Along the IMU's own axes.
};

/// What an inertial sensor on the rig measured. Either list may be empty, and each ascends in time.
struct Imu {
  std::vector<ImuSample> gyroscope;      ///< rad/s
  std::vector<ImuSample> accelerometer;  ///< m/s². At rest it points up.
  /// Only its rotation counts. It is refined, or without it found, from the gyroscope. The camera is that of
  /// depth, or the left one of a stereo pair.
  std::optional<Matrix4> camera_from_imu;
  /// As a phone's fused rates are. Little of a drift in the images is then taken for bias.
  bool gyroscope_bias_is_removed = false;
};

}  // namespace reconstruct
