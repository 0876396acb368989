#include <fmt/core.h>

#include "io/results/ply.h"
#include "io/results/trajectory_file.h"
#include "pipeline/stored/stored.h"
#include "reconstruct/run.h"
#include "support/support.h"
#include "tools/eval/loop_error.h"
#include "tools/eval/surface_error.h"
#include "tools/synth/folder.h"

namespace reconstruct::test {
namespace {

class WholeRun : public testing::Test {
 protected:
  void generate(const SynthOptions& options) {
    write_tum_folder(request_.dataset, SyntheticRecording(options));
  }

  /// Rewrites the lists so that the recording shows these ranges of its frames, one after the other.
  void splice(const std::vector<std::pair<int, int>>& ranges) const {
    const Trajectory truth = reference();
    Trajectory spliced;
    std::string colour;
    std::string depth;
    for (const auto& [first, end] : ranges) {
      for (int frame = first; frame < end; ++frame) {
        spliced.push_back({SyntheticRecording::time(spliced.size()), truth[frame].world_from_camera});
        colour +=
            fmt::format("{:.6f} rgb/{:.6f}.png\n", spliced.back().time, SyntheticRecording::time(frame));
        depth +=
            fmt::format("{:.6f} depth/{:.6f}.png\n", spliced.back().time, SyntheticRecording::time(frame));
      }
    }
    write_file(request_.dataset / "rgb.txt", colour);
    write_file(request_.dataset / "depth.txt", depth);
    write_tum_trajectory(request_.dataset / "groundtruth.txt", spliced);
  }

  Trajectory reference() const { return read_trajectory(request_.dataset / "groundtruth.txt"); }

  LoopScore loop_score() const {
    const Stored stored(request_.output);
    return score_loops(stored.loops(), stored.submaps().places(), stored.odometry(),
                       stored.frames().timeline.stamps(), reference());
  }

  TempFolder folder_;
  RunRequest request_{.dataset = folder_ / "in", .output = folder_ / "out"};
};

TEST_F(WholeRun, TheLoopIsFoundAndEachLaterStageLowersTheError) {
  generate({.frames = 200, .width = 320});
  const RunResult result = run(request_);
  const double odometry = result.stages[1].ate.value();
  const double optimised = result.stages[4].ate.value();
  const double refined = result.stages[5].ate.value();
  EXPECT_LT(optimised, 0.8 * odometry);
  EXPECT_LT(refined, optimised);
  EXPECT_LT(refined, 0.002);
  EXPECT_EQ(result.stages[6].posed_frames, 200);

  const LoopScore loops = loop_score();
  EXPECT_GT(loops.recall(), 0.7);
  EXPECT_LT(loops.median_error, 0.005);
  EXPECT_EQ(loops.precision(), 1);
  const Cloud truth = read_ply_cloud(request_.dataset / "surface.ply");
  for (const char* name : {"mesh.ply", "surfels.ply"}) {
    const SurfaceError error = surface_error(truth, read_ply_surface(request_.output / name), 0.02);
    EXPECT_LT(error.accuracy, 0.003) << name;
    EXPECT_GT(error.f_score, 0.9) << name;
  }

  request_.until = "loops";
  request_.options.set("loops.overlap_candidates", "0");
  request_.options.set("loops.lookalike_candidates", "0");
  run(request_);
  EXPECT_EQ(Stored(request_.output).loops().size(), 0);
  EXPECT_EQ(loop_score().precision(), 0);
  EXPECT_EQ(loop_score().recall(), 0);
}

TEST_F(WholeRun, TwoRoomsThatLookAlikeAreNotJoined) {
  generate({.scene = "twins", .frames = 300, .width = 200});
  request_.until = "optimize";
  EXPECT_LT(run(request_).stages.back().ate.value(), 0.05);
  EXPECT_EQ(loop_score().correct, loop_score().accepted);
  EXPECT_EQ(loop_score().imprecise, 0);
  const std::vector<Loop> loops = Stored(request_.output).loops();
  EXPECT_TRUE(std::any_of(loops.begin(), loops.end(),
                          [](const Loop& loop) { return loop.verdict == LoopVerdict::kTooFarFromOdometry; }));
}

TEST_F(WholeRun, AJumpIsRejoinedByEachKindOfFeature) {
  generate({.frames = 150, .width = 320});
  splice({{0, 60}, {115, 150}});
  request_.until = "optimize";
  for (const char* features : {"sift", "fpfh", "learned"}) {
    request_.options.set("loops.features", features);
    const RunResult result = run(request_);
    EXPECT_EQ(result.stages[1].posed_frames, 60);
    EXPECT_EQ(result.stages.back().posed_frames, 95) << features;
    EXPECT_LT(result.stages.back().ate.value(), 0.01) << features;
  }
}

TEST_F(WholeRun, ASegmentThatCannotBeJoinedIsReportedAndWrittenApart) {
  generate({.frames = 100, .width = 200});
  splice({{0, 12}, {45, 53}});
  request_.options.set("input.depth_scale", "5000");
  const RunResult result = run(request_);
  ASSERT_EQ(result.doubts.size(), 1);
  EXPECT_EQ(result.doubts[0].frames, (std::array<size_t, 2>{12, 19}));
  EXPECT_EQ(result.verdict, Verdict::kPoor);
  EXPECT_TRUE(contains(result.warnings.at(0), "8 frames"));
  EXPECT_EQ(read_trajectory(request_.output / "trajectory.txt").size(), 12);
  EXPECT_EQ(read_trajectory(request_.output / "segments/1/trajectory.txt").size(), 8);
  EXPECT_GT(read_ply_cloud(request_.output / "segments/1/mesh.ply").points.size(), 1000);
}

TEST_F(WholeRun, ABlankWallIsReportedAsUnconstrained) {
  generate({.scene = "blank-wall", .frames = 30, .width = 200});
  EXPECT_TRUE(contains(run(request_).warnings.at(0), "unconstrained"));
}

TEST_F(WholeRun, ACorridorIsFollowedToItsEnd) {
  generate({.scene = "corridor", .frames = 150, .width = 200});
  request_.until = "refine";
  const RunResult result = run(request_);
  EXPECT_EQ(result.stages.back().posed_frames, 150);
  EXPECT_LT(result.stages.back().ate.value(), 0.03);
}

TEST_F(WholeRun, TheSearchForLoopsPrunesWithTheConfiguredTolerance) {
  generate({.frames = 100, .width = 160});
  request_.until = "loops";
  request_.options.set("input.intrinsics", "140,140,83,59.5");  // Wrong, so that the loops disagree a little.
  request_.options.set("calibration.sensor", "false");
  request_.options.set("submaps.frames", "4");
  const auto contradicting = [&] {
    run(request_);
    const std::vector<Loop> loops = Stored(request_.output).loops();
    return std::count_if(loops.begin(), loops.end(), [](const Loop& loop) {
      return loop.verdict == LoopVerdict::kContradictsOtherLoops;
    });
  };
  const auto by_default = contradicting();
  request_.options.set("optimize.tolerance", "0.0001");
  EXPECT_GT(contradicting(), by_default);
}

TEST_F(WholeRun, EachPresetIsAccurateAndTheyDifferInDetail) {
  generate({.frames = 16, .width = 480});
  const auto surfels_with = [&](const std::string& preset) {
    request_.options = {};
    if (!preset.empty()) request_.options.load(RECONSTRUCT_SOURCE "/configs/" + preset + ".toml");
    const StageResult last = run(request_).stages.back();
    EXPECT_EQ(last.posed_frames, 16) << preset;
    EXPECT_LT(last.ate.value(), 0.002) << preset;
    return read_ply_cloud(request_.output / "surfels.ply").points.size();
  };
  const size_t by_default = surfels_with("");
  EXPECT_LT(surfels_with("fast"), by_default / 2);
  EXPECT_GT(surfels_with("accurate"), by_default * 2);
}

}  // namespace
}  // namespace reconstruct::test
