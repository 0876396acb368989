// The verdict must be able to fail both ways. Each case fuses a sound recording at poses that are true, or
// that were spoilt on purpose.
#include <nlohmann/json.hpp>

#include "io/results/trajectory_file.h"
#include "reconstruct/run.h"
#include "support/program.h"
#include "tools/synth/folder.h"

namespace reconstruct::test {
namespace {

class SpoiltResult : public testing::Test {
 protected:
  static constexpr int kFrames = 120;

  SpoiltResult() { write_tum_folder(folder_ / "in", take_); }

  /// `spoil` changes the true pose of a frame.
  RunResult fused_at(const std::function<Pose(int, const Pose&)>& spoil) const {
    Trajectory path;
    for (int i = 0; i < kFrames; ++i)
      path.push_back({SyntheticRecording::time(i), spoil(i, take_.world_from_camera(i))});
    write_tum_trajectory(folder_ / "poses.txt", path);
    return run({.dataset = folder_ / "in", .output = folder_ / "out", .poses = folder_ / "poses.txt"});
  }

  Outcome requiring(const char* verdict) const {
    return run_program({"resume", folder_ / "out", "--require", verdict});
  }

  static bool doubts_frame(const RunResult& result, size_t frame) {
    return std::ranges::any_of(result.doubts, [&](const Doubt& doubt) {
      return doubt.frames[0] <= frame && frame <= doubt.frames[1];
    });
  }

  SyntheticRecording take_{{.frames = kFrames, .width = 160}};
  TempFolder folder_;
};

TEST_F(SpoiltResult, TheTruePosesAreGood) {
  const RunResult result = fused_at([](int, const Pose& pose) { return pose; });
  EXPECT_EQ(result.verdict, Verdict::kGood);
  EXPECT_TRUE(result.doubts.empty());
  const Outcome outcome = requiring("good");
  EXPECT_EQ(outcome.status, 0);
  EXPECT_TRUE(contains(outcome.out, "verdict: good"));
}

TEST_F(SpoiltResult, ASlipIsFoundWhereItIsAndFailsTheRequirement) {
  const RunResult result = fused_at(
      [](int frame, const Pose& pose) { return Eigen::Translation3d(frame < 50 ? 0 : 0.12, 0, 0) * pose; });
  ASSERT_NE(result.verdict, Verdict::kGood);
  EXPECT_TRUE(contains(result.doubts.front().cause, "slips"));
  EXPECT_TRUE(doubts_frame(result, 50));
  EXPECT_FALSE(doubts_frame(result, 30));
  EXPECT_EQ(requiring("good").status, 3);
  const auto summary = nlohmann::json::parse(read_file(folder_ / "out/summary.json"));
  EXPECT_EQ(summary["verdict"], name_of(*result.verdict));
  EXPECT_EQ(summary["doubts"].size(), result.doubts.size());
}

/// A false loop bends the whole path a little at each step, so that its end misses its start.
TEST_F(SpoiltResult, APathThatAFalseLoopHasBentIsNotGood) {
  const RunResult result = fused_at([](int frame, const Pose& pose) {
    return exp_se3(1.0 * frame / kFrames * Vector6(0.15, 0, 0.1, 0, 0.05, 0)) * pose;
  });
  EXPECT_NE(result.verdict, Verdict::kGood);
}

TEST_F(SpoiltResult, AWrongScaleInHalfTheFramesIsNotGood) {
  const Eigen::Vector3d middle = take_.world_from_camera(kFrames / 2).translation();
  const RunResult result = fused_at([&](int frame, Pose pose) {
    if (frame > kFrames / 2) pose.translation() = middle + 1.15 * (pose.translation() - middle);
    return pose;
  });
  EXPECT_NE(result.verdict, Verdict::kGood);
}

}  // namespace
}  // namespace reconstruct::test
