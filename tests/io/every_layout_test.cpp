// The same generated scene in each layout gives the same trajectory.

#include <fmt/core.h>

#include <opencv2/imgproc.hpp>

#include "io/recordings/layouts/icl.h"
#include "io/results/trajectory_file.h"
#include "support/dataset.h"

namespace reconstruct::test {
namespace {

class Layout : public DatasetTest {
 protected:
  /// For layouts with a fixed camera.
  void use_camera(const Camera& camera) { recording_ = SyntheticRecording({.noise = 0, .camera = camera}); }

  void write_tum_images() const {
    write_colours("rgb/100.{}00.png");
    write_depths("depth/100.{}11.png", 5000);
    write_text("groundtruth.txt", for_each_frame([&](int i) {
                 return fmt::format("100.{} {}\n", i, quaternion_row(truth(i)));
               }));
  }

  void write_pose_files(const std::string& pattern) const {
    for (int i = 0; i < kFrames; ++i)
      write_text(fmt::format(fmt::runtime(pattern), i), matrix_rows(truth(i)));
  }

  void write_log() const {
    write_text("scene.log", for_each_frame([&](int i) {
                 return fmt::format("{0} {0} {1}\n{2}", i, i + 1, matrix_rows(truth(i)));
               }));
  }

  const Camera camera_ = recording_.camera();
};

TEST_F(Layout, TumWithAndWithoutItsLists) {
  use_camera({640, 480, 535.4, 539.2, 320.1, 247.6});
  request_.dataset = folder_ / "rgbd_dataset_freiburg3_room";
  write_tum_images();
  expect_tracked("TUM");
  write_text("rgb.txt",
             for_each_frame([](int i) { return fmt::format("100.{0}00 rgb/100.{0}00.png\n", i); }));
  write_text("depth.txt",
             for_each_frame([](int i) { return fmt::format("100.{0}11 depth/100.{0}11.png\n", i); }));
  expect_tracked("TUM");
  EXPECT_TRUE(result_.stages[0].cached);
}

TEST_F(Layout, Eth3d) {
  write_tum_images();
  write_text("calibration.txt", fmt::format("{} {} {} {}", camera_.fx, camera_.fy, camera_.cx, camera_.cy));
  write_text("associated.txt", for_each_frame([](int i) {
               return fmt::format("100.{0}00 rgb/100.{0}00.png 100.{0}11 depth/100.{0}11.png\n", i);
             }));
  expect_tracked("ETH3D");
}

TEST_F(Layout, IclNuim) {
  use_camera({640, 480, 481.2, 480, 319.5, 239.5});
  write_colours("rgb/{}.png");
  write_depths("depth/{}.png", 5000);
  write_text("associations.txt",
             for_each_frame([](int i) { return fmt::format("{0} depth/{0}.png {0} rgb/{0}.png\n", i); }));
  write_text("room.gt.freiburg", for_each_frame([&](int i) {
               return fmt::format("{} {}\n", i, quaternion_row(from_left_handed(truth(i))));
             }));
  expect_tracked("ICL-NUIM");
}

TEST_F(Layout, IclNuimRaw) {
  use_camera({640, 480, 481.2, 480, 319.5, 239.5});
  write_colours("scene_00_{:04}.png");
  const auto vector = [](const Eigen::Vector3d& v) {
    return fmt::format("[{}, {}, {}]';\n", v.x(), v.y(), v.z());
  };
  for (int i = 0; i < kFrames; ++i) {
    const cv::Mat1f metres = depth(i, 1, CV_32F);
    std::string lengths;
    for (int p = 0; p < 640 * 480; ++p)
      lengths += fmt::format("{} ", metres(p) * ray_through(recording_.camera(), p % 640, p / 640).norm());
    write_text(fmt::format("scene_00_{:04}.depth", i), lengths);
    const Pose pose = from_left_handed(truth(i));
    write_text(fmt::format("scene_00_{:04}.txt", i), "cam_pos = " + vector(pose.translation()) +
                                                         "cam_dir = " + vector(1.2 * pose.linear().col(2)) +
                                                         "cam_up = " + vector(pose.linear().col(1)));
  }
  expect_tracked("ICL-NUIM raw");
}

TEST_F(Layout, Open3dWithItsDepthScale) {
  write_colours("color/{:06}.jpg");
  write_depths("depth/{:06}.png", 4000);
  write_text(
      "camera_intrinsic.json",
      fmt::format(
          R"({{"width": 161, "height": 120, "depth_scale": 4000, "intrinsic_matrix": [{}, 0, 0, 0, {}, 0, {}, {}, 1]}})",
          camera_.fx, camera_.fy, camera_.cx, camera_.cy));
  write_log();
  expect_tracked("Open3D");
}

TEST_F(Layout, Redwood) {
  use_camera({640, 480, 525, 525, 319.5, 239.5});
  write_colours("image/{:05}.jpg");
  write_depths("depth/{:05}.png", 1000);
  write_log();
  expect_tracked("Redwood");
}

TEST_F(Layout, ThreeDMatchFromAboveOrInsideItsSequence) {
  write_colours("seq-01/frame-{:06}.color.png");
  write_depths("seq-01/frame-{:06}.depth.png", 1000);
  write_pose_files("seq-01/frame-{:06}.pose.txt");
  write_text("camera-intrinsics.txt", camera_matrix());
  expect_tracked("3DMatch");
  request_.dataset /= "seq-01";
  expect_tracked("3DMatch");
}

TEST_F(Layout, SevenScenesWithItsTwoCameras) {
  use_camera({640, 480, 525, 525, 320, 240});
  write_colours("frame-{:06}.color.png");
  use_camera({640, 480, 585, 585, 320, 240});
  write_depths("frame-{:06}.depth.png", 1000);
  write_pose_files("frame-{:06}.pose.txt");
  expect_tracked("7-Scenes");
}

TEST_F(Layout, ScanNetWithLargerColourAndMissingPoses) {
  write_depths("depth/{}.png", 1000);
  write_text("intrinsic/intrinsic_depth.txt", fmt::format("{} 0 {} 0\n0 {} {} 0\n0 0 1 0\n0 0 0 1\n",
                                                          camera_.fx, camera_.cx, camera_.fy, camera_.cy));
  use_camera({330, 240, 240, 241, 170, 115});
  write_colours("color/{}.jpg");
  write_text("intrinsic/intrinsic_color.txt", "240 0 170 0\n0 241 115 0\n0 0 1 0\n0 0 0 1\n");
  write_pose_files("pose/{}.txt");
  write_text("pose/2.txt",
             "-inf -inf -inf -inf\n-inf -inf -inf -inf\n-inf -inf -inf -inf\n-inf -inf -inf -inf\n");
  expect_tracked("ScanNet");
  EXPECT_EQ(inspect(request_.dataset).reference_poses, kFrames - 1);
  EXPECT_TRUE(result_.warnings.empty());
}

TEST_F(Layout, Replica) {
  write_colours("results/frame{:06}.jpg");
  write_depths("results/depth{:06}.png", 6553.5);
  write_text("traj.txt", for_each_frame([&](int i) { return matrix_rows(truth(i)); }));
  folder_.write(
      "cam_params.json",
      fmt::format(
          R"({{"camera": {{"w": 161, "h": 120, "fx": {}, "fy": {}, "cx": {}, "cy": {}, "scale": 6553.5}}}})",
          camera_.fx, camera_.fy, camera_.cx, camera_.cy));
  expect_tracked("Replica");
}

TEST_F(Layout, PlainFoldersAndTheirParent) {
  write_plain();
  expect_tracked("plain");
  EXPECT_EQ(inspect(folder_.path()).frames, kFrames);
  fs::copy(request_.dataset, folder_ / "another", fs::copy_options::recursive);
  EXPECT_TRUE(rejects([&] { inspect(folder_.path()); }, "mes données 1 (plain folders)"));
}

}  // namespace
}  // namespace reconstruct::test
