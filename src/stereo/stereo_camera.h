#pragma once

#include <opencv2/core/mat.hpp>

#include "core/se3.h"
#include "reconstruct/recording.h"
#include "sensor/lens.h"
#include "sensor/preprocess.h"
#include "stereo/disparity.h"

namespace reconstruct {

/// Makes an RGB-D camera of two colour cameras (Piedade 2021). Both are turned until their x axes lie along
/// the baseline, and get one pinhole. The frames are those of the turned left camera.
class StereoCamera {
 public:
  /// Throws InputError unless the second camera stands to the right of the first, and looks the same way.
  explicit StereoCamera(const Rig& pair);

  /// With depth in metres.
  Rig rig() const { return {depth_camera_}; }
  double baseline() const { return baseline_; }
  Pose left_from_rectified() const;

  /// Rectifies the colour and the mask. With a second colour image, it adds depth and confidence.
  RecordedFrame operator()(RecordedFrame frame) const;

  /// The same, but throws InputError without that second image.
  RecordedFrame match(RecordedFrame frame) const;

  /// Of the features that match between the two rectified images, at the size of depth.
  struct RowCheck {
    std::vector<double> gaps;  ///< The difference of rows, without its sign.
    std::vector<double> disparities;
  };
  void check_rows(const RecordedFrame& frame, RowCheck& check) const;

  /// Replaces the range and the noise that are still at their defaults, which suit a depth camera in a room.
  /// `median_depth` is 0 where it is not known.
  void suit(PreprocessOptions& options, double median_depth) const;

 private:
  struct Eye {
    Camera recorded;
    PixelMap map;
    std::array<cv::Mat, 2> fixed_map;  ///< The same in the form that cv::remap() works in.
    cv::Mat1b outside;                 ///< At the size of depth: what the recorded image does not show.
  };

  Image<Rgb> rectified_colour(Image<Rgb> left, const std::string& name) const;
  /// Rectified, and at the size of depth.
  cv::Mat1b grey_for_depth(const Eye& eye, const Image<Rgb>& image, const std::string& name) const;
  void add_depth(const Disparity& found, RecordedFrame& frame) const;

  std::array<Eye, 2> eyes_;
  Camera colour_camera_;
  Camera depth_camera_;
  Eigen::Matrix3d rectified_from_left_;
  double baseline_;  ///< m
};

/// A stereo recording as an RGB-D one.
Recording with_stereo_depth(Recording recording);

}  // namespace reconstruct
