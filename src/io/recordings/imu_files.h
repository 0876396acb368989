#pragma once

#include "io/recordings/dataset.h"

namespace reconstruct {

/// The IMU only adds to the images, so one that `read` refuses is left out with a warning.
void add_imu(const std::string& source, const std::function<Imu()>& read, Dataset& dataset);

/// Where a table has the readings, counting the time as column 0.
struct ImuColumns {
  int accelerometer = 0;
  int gyroscope = 0;  ///< 0 without one.
};

/// Rows of a time and three or six readings. A last row that a crash has cut is dropped.
Imu read_imu_table(const fs::path& file, const ImuColumns& columns,
                   const std::optional<Eigen::Matrix3d>& camera_from_imu);

}  // namespace reconstruct
