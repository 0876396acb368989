#include "support/dataset.h"

#include <fmt/core.h>

#include <opencv2/imgcodecs.hpp>
#include <opencv2/imgproc.hpp>

#include "core/opencv_view.h"
#include "io/results/trajectory_file.h"

namespace reconstruct::test {

cv::Mat DatasetTest::colour(int frame) const {
  cv::Mat bgr;
  cv::cvtColor(as_mat(recording_.images(kStep * frame).colour), bgr, cv::COLOR_RGB2BGR);
  return bgr;
}

cv::Mat DatasetTest::depth(int frame, double units, int type) const {
  cv::Mat scaled;
  as_mat(recording_.images(kStep * frame).depth)
      .convertTo(scaled, type, units / SyntheticRecording::kDepthScale);
  return scaled;
}

void DatasetTest::write_image(const std::string& name, const cv::Mat& image) const {
  setenv("OPENCV_IO_ENABLE_OPENEXR", "1", 1);
  fs::create_directories((request_.dataset / name).parent_path());
  ASSERT_TRUE(cv::imwrite(request_.dataset / name, image));
}

void DatasetTest::write_colours(const std::string& pattern) const {
  for (int i = 0; i < kFrames; ++i) write_image(fmt::format(fmt::runtime(pattern), i), colour(i));
}

void DatasetTest::write_depths(const std::string& pattern, double units) const {
  for (int i = 0; i < kFrames; ++i) write_image(fmt::format(fmt::runtime(pattern), i), depth(i, units));
}

std::string DatasetTest::for_each_frame(const std::function<std::string(int)>& line) const {
  std::string text;
  for (int i = 0; i < kFrames; ++i) text += line(i);
  return text;
}

void DatasetTest::write_plain() const {
  write_colours("images/{}.png");
  write_depths("depth/{}.png", 1000);
  write_text("K.txt", camera_matrix());
  write_text("poses.txt", for_each_frame([&](int i) { return matrix_rows(truth(i)); }));
}

std::string DatasetTest::camera_matrix() const {
  const Camera& camera = recording_.camera();
  return fmt::format("{} 0 {}\n0 {} {}\n0 0 1\n", camera.fx, camera.cx, camera.fy, camera.cy);
}

void DatasetTest::expect_tracked(std::string_view layout, int frames, double tolerance) {
  EXPECT_TRUE(contains(inspect(request_.dataset, request_.options).layout, layout));
  result_ = run(request_);
  const Trajectory trajectory = read_trajectory(request_.output / "stages/odometry/trajectory.txt");
  const Trajectory reference = read_trajectory(request_.output / "groundtruth.txt");
  ASSERT_EQ(trajectory.size(), frames);
  EXPECT_TRUE(poses_near(trajectory.back().world_from_camera, truth(kFrames - 1), tolerance));
  EXPECT_TRUE(poses_near(pose_at(reference, trajectory.back().time).value(), truth(kFrames - 1), 1e-6));
}

void DatasetTest::expect_refused(std::string_view cause) {
  EXPECT_TRUE(rejects([&] { run(request_); }, cause));
}

}  // namespace reconstruct::test
