// Each case spoils the frames of a generated recording in one way. The path must still be right, and the one
// warning must name the cause.
#include "calibration/hypotheses.h"

#include "reconstruct/reconstruction.h"
#include "support/support.h"

namespace reconstruct::test {
namespace {

class SpoiltFrames : public testing::Test {
 protected:
  static constexpr int kFrames = 45;

  SpoiltFrames() {
    for (int i = 0; i < kFrames; ++i) frames_.push_back(take_.frame(i));
    options_.set("export.texture_size", "0");
  }

  /// `change` gets the frame's number, the pixel, and that pixel's depth and colour.
  void each_pixel(const std::function<void(int, const Eigen::Vector2f&, float&, Rgb&)>& change) {
    const Camera& camera = take_.camera();
    for (int i = 0; i < kFrames; ++i) {
      for (int y = 0; y < camera.height; ++y) {
        for (int x = 0; x < camera.width; ++x)
          change(i, {(x - camera.cx) / camera.fx, (y - camera.cy) / camera.fy}, frames_[i].depth.row(y)[x],
                 frames_[i].colour.row(y)[x]);
      }
    }
  }

  static Rgb dimmed(const Rgb& colour, float gain) {
    return {static_cast<uint8_t>(gain * colour[0]), static_cast<uint8_t>(gain * colour[1]),
            static_cast<uint8_t>(gain * colour[2])};
  }

  /// Returns the verdict. No `cause` means no warning.
  Verdict expect_right(std::string_view cause, double tolerance = 0.01) {
    const Reconstruction result = reconstruct(recording_of(rig_, frames_), options_);
    EXPECT_EQ(result.poses.size(), kFrames);
    const CameraPose& last = result.poses.back();
    EXPECT_TRUE(poses_near(to_pose(last.world_from_camera), take_.world_from_camera(last.frame), tolerance));
    EXPECT_EQ(result.warnings.size(), cause.empty() ? 0 : 1) << testing::PrintToString(result.warnings);
    for (const std::string& warning : result.warnings) EXPECT_TRUE(contains(warning, cause));
    return result.verdict;
  }

  SyntheticRecording take_{{.frames = 200, .width = 200}};
  Rig rig_ = take_.rig();
  std::vector<RecordedFrame> frames_;
  Options options_;
};

TEST_F(SpoiltFrames, NoCauseIsNamedThatIsNotThere) { EXPECT_EQ(expect_right(""), Verdict::kGood); }

TEST(Hypotheses, NoneWinsBecauseFastMotionSpoilsTheProbes) {
  const SyntheticRecording take({.frames = 50, .width = 200});
  EXPECT_EQ(choose_interpretation(recording_of(take.rig(), frames_of(take)), {}, {}), Interpretation());
}

TEST_F(SpoiltFrames, RayLengthsAreConverted) {
  each_pixel([](int, const Eigen::Vector2f& ray, float& depth, Rgb&) { depth *= ray.homogeneous().norm(); });
  EXPECT_EQ(expect_right("ray lengths"), Verdict::kGood);
}

TEST_F(SpoiltFrames, MirroredDepthIsTurnedBackAndStaysADoubt) {
  for (RecordedFrame& frame : frames_) {
    for (int y = 0; y < frame.depth.height; ++y)
      std::reverse(frame.depth.row(y), frame.depth.row(y) + frame.depth.width);
  }
  EXPECT_EQ(expect_right("mirror images"), Verdict::kDoubtful);
  options_.set("input.mirrored", "depth");
  EXPECT_EQ(expect_right(""), Verdict::kGood);
}

TEST_F(SpoiltFrames, AFocalLengthThatIsFarOffIsFound) {
  rig_.depth.fx *= 1.6F;
  rig_.depth.fy *= 1.6F;
  expect_right("focal length", 0.02);
}

TEST_F(SpoiltFrames, ColourThatStallsIsLeftOut) {
  for (int i = 30; i < kFrames; ++i) frames_[i].colour = frames_[29].colour;
  expect_right("repeats", 0.02);
}

TEST_F(SpoiltFrames, SomethingFixedToTheCameraIsLeftOut) {
  each_pixel([](int, const Eigen::Vector2f& ray, float& depth, Rgb& colour) {
    if (ray.y() < 0.2F) return;
    depth = 0.4F * SyntheticRecording::kDepthScale;
    colour = dimmed({250, 200, 150}, 0.6F + 0.4F * std::sin(40 * ray.x()) * std::sin(40 * ray.y()));
  });
  expect_right("fixed to the camera");
}

TEST_F(SpoiltFrames, AScaleThatWandersIsLevelled) {
  each_pixel([](int frame, const Eigen::Vector2f&, float& depth, Rgb&) {
    depth *= 1 + 0.04F * std::sin(2.0F * frame);
  });
  expect_right("scale of depth changes", 0.02);
}

TEST_F(SpoiltFrames, AJumpInTheRecordersPosesIsJoinedUp) {
  for (int i = 0; i < kFrames; ++i)
    frames_[i].device_pose =
        to_matrix(Eigen::Translation3d(i < 20 ? 0 : 0.2, 0, 0) * take_.world_from_camera(i));
  EXPECT_EQ(expect_right("poses jump 1 time"), Verdict::kGood);
}

}  // namespace
}  // namespace reconstruct::test
