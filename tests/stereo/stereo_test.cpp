#include "core/statistics.h"
#include "reconstruct/reconstruction.h"
#include "stereo/stereo_camera.h"
#include "support/support.h"
#include "tools/eval/trajectory_error.h"

namespace reconstruct::test {
namespace {

TEST(Stereo, DepthOfAWallIsRightThroughEitherLens) {
  for (const bool fisheye : {false, true}) {
    const SyntheticRecording take({.scene = "wall", .frames = 2, .stereo = 0.12, .fisheye = fisheye});
    const StereoCamera camera(take.rig());
    StereoCamera::RowCheck rows;
    camera.check_rows(take.frame(0), rows);
    ASSERT_GT(rows.gaps.size(), 80);
    EXPECT_LT(median(rows.gaps), 0.2);

    const Cloud wall = take.true_surface();
    const RecordedFrame frame = camera(take.frame(0));
    std::vector<float> errors;
    for (int y = 0; y < frame.depth.height; ++y) {
      for (int x = 0; x < frame.depth.width; ++x) {
        const Eigen::Vector3f point = camera.left_from_rectified().cast<float>() *
                                      (frame.depth.row(y)[x] * ray_through(camera.rig().depth, x, y));
        if (frame.confidence.row(y)[x] > 0)
          errors.push_back(std::abs(wall.normals[0].dot(point - wall.points[0])));
      }
    }
    EXPECT_GT(errors.size(), 0.5 * frame.depth.pixels.size());
    const double one_pixel =
        1.5 * 1.5 / (camera.rig().depth.fx * camera.baseline());  // Of disparity, at the wall.
    EXPECT_LT(median(errors), 0.2 * one_pixel);
    EXPECT_LT(quantile(errors, 0.9), 0.6 * one_pixel);
  }
}

TEST(Stereo, ABlankWallHasNoTrustedDepth) {
  const SyntheticRecording take(
      {.scene = "blank-wall", .frames = 2, .width = 320, .noise = 0.5, .stereo = 0.12});
  const std::vector<uint8_t> confidence = StereoCamera(take.rig())(take.frame(0)).confidence.pixels;
  EXPECT_GT(std::ranges::count(confidence, 0), 0.98 * confidence.size());
}

/// Also through the library, whose rig has no depth camera.
TEST(Stereo, ARoomWithALoopIsFollowedThroughEitherLens) {
  for (const bool fisheye : {false, true}) {
    const SyntheticRecording take({.frames = 80, .width = 320, .stereo = 0.15, .fisheye = fisheye});
    const Reconstruction result = reconstruct(take.recording());
    ASSERT_EQ(result.poses.size(), take.size());
    Trajectory truth;
    Trajectory found;
    for (int i = 0; i < take.size(); ++i) {
      truth.push_back({SyntheticRecording::time(i), take.world_from_camera(i)});
      found.push_back({SyntheticRecording::time(i), to_pose(result.poses[i].world_from_camera)});
    }
    EXPECT_LT(trajectory_error(truth, found).value().ate_rmse, 0.01);
    EXPECT_GT(result.mesh.triangles.size(), 10000);
  }
}

TEST(Stereo, RangeAndNoiseFollowTheBaselineUnlessTheyAreGiven) {
  const StereoCamera camera(SyntheticRecording({.frames = 1, .stereo = 0.8}).rig());
  PreprocessOptions options;
  options.depth_noise.assign(0.01);
  camera.suit(options, 0);
  EXPECT_NEAR(options.max_depth(), 525 * 0.8 / 8, 0.1);
  EXPECT_EQ(options.depth_noise(), 0.01);
}

TEST(Stereo, CamerasThatDoNotStandSideBySideAreRefused) {
  Rig rig = SyntheticRecording({.frames = 1, .width = 64, .stereo = 0.1}).rig();
  std::swap(rig.colours[0], rig.colours[1]);
  EXPECT_TRUE(rejects([&] { StereoCamera{rig}; }, "must stand to the right"));
}

}  // namespace
}  // namespace reconstruct::test
