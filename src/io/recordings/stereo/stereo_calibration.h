#pragma once

#include "io/containers/ros_messages.h"
#include "io/recordings/dataset.h"

namespace reconstruct {

struct StereoCalibration {
  ColourCamera left;
  ColourCamera right;
  Pose right_from_left = Pose::Identity();
  Pose body_from_left = Pose::Identity();  ///< Reference poses are those of the body.
  std::string source;
  Words guesses;
};

/// What the names of two cameras' folders or topics say.
struct StereoNames {
  std::string left;
  std::string right;
  Eigen::Vector2i image_size{0, 0};  ///< Where it is known. It tells KITTI's raw images from rectified ones.

  bool are_rectified() const;
};

/// The right camera's name for a name that says "left", "cam0", "image_2" or the like; else nothing.
std::optional<std::string> right_name_for(const std::string& left);

/// From two of ROS's camera descriptions. Nothing if they state no baseline.
std::optional<StereoCalibration> ros_calibration(const CameraInfo& left, const CameraInfo& right,
                                                 bool rectified);

/// From those of the files that hold one: KITTI's, EuRoC's, Kalibr's, ROS's, OpenCV's or ORB-SLAM's. Throws
/// InputError for one that is of such a kind, but unusable.
std::optional<StereoCalibration> stereo_calibration_in(const std::vector<fs::path>& files,
                                                       const StereoNames& names);

}  // namespace reconstruct
