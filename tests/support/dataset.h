#pragma once

#include <opencv2/core/mat.hpp>

#include "reconstruct/run.h"
#include "support/support.h"

namespace reconstruct::test {

/// Writes a few frames of the generated room in whatever form a test asks for, and tracks them.
class DatasetTest : public testing::Test {
 protected:
  static constexpr int kFrames = 8;

  /// Images for OpenCV to write: colour as BGR, depth in `units` per metre.
  cv::Mat colour(int frame) const;
  cv::Mat depth(int frame, double units, int type = CV_16U) const;

  /// Names are relative to the dataset, and `{}` in a pattern stands for the frame.
  void write_image(const std::string& name, const cv::Mat& image) const;
  void write_colours(const std::string& pattern) const;
  void write_depths(const std::string& pattern, double units) const;
  void write_text(const std::string& name, std::string_view text) const {
    folder_.write(request_.dataset / name, text);
  }
  std::string for_each_frame(const std::function<std::string(int)>& line) const;

  /// A plain folder.
  void write_plain() const;

  Pose truth(int frame) const { return recording_.world_from_camera(kStep * frame); }
  std::string camera_matrix() const;

  /// The layout must be detected, with its reference poses, and odometry must follow the true path.
  void expect_tracked(std::string_view layout, int frames = kFrames, double tolerance = 0.002);
  void expect_refused(std::string_view cause);

  static constexpr int kStep = 3;
  SyntheticRecording recording_{{.width = 161, .noise = 0}};
  TempFolder folder_;
  RunRequest request_{.dataset = folder_ / "mes données 1", .output = folder_ / "out", .until = "odometry"};
  RunResult result_;
};

}  // namespace reconstruct::test
