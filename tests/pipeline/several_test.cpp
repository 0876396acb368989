#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "io/results/ply.h"
#include "io/results/trajectory_file.h"
#include "reconstruct/run.h"
#include "registration/align.h"
#include "support/program.h"
#include "tools/eval/surface_error.h"
#include "tools/synth/folder.h"

namespace reconstruct::test {
namespace {

class SeveralRecordings : public testing::Test {
 protected:
  /// Some frames of one walk round a room, by a camera of its own.
  fs::path part(int first, int end, int width, double noise = 1) const {
    fs::path dataset = folder_ / fmt::format("from {}", first);
    write_tum_folder(dataset, SyntheticRecording({.frames = 120, .width = width, .noise = noise}));
    for (const char* kind : {"rgb", "depth"}) {
      std::string list;
      for (int i = first; i < end; ++i)
        list += fmt::format("{0:.6f} {1}/{0:.6f}.png\n", SyntheticRecording::time(i), kind);
      write_file(dataset / fmt::format("{}.txt", kind), list);
    }
    return dataset;
  }

  TempFolder folder_;
  fs::path output_ = folder_ / "out";
};

TEST_F(SeveralRecordings, OneWithoutColourJoinsInEitherOrder) {
  const fs::path coloured = part(0, 24, 160);
  const fs::path grey = part(12, 36, 160);
  fs::remove_all(grey / "rgb");
  for (const auto& [first, second] : {std::pair(coloured, grey), {grey, coloured}}) {
    const RunRequest request{
        .dataset = first, .output = output_, .until = "refine", .further_datasets = {second}};
    EXPECT_EQ(run(request).stages.back().posed_frames, 48) << first;
  }
}

TEST(UnregisteredColour, CountsForLessOnlyInThePairsThatItIsPartOf) {
  const Generated scene({.width = 96});
  Sensor unregistered = scene.sensor;
  unregistered.colour_is_unregistered = true;
  const auto frames_by = [&](const Sensor& sensor) {
    return Frames(sensor, 2, [&](int frame, WithColour) { return scene.frame(frame); });
  };
  const Frames joined = Frames::joined({frames_by(unregistered), frames_by(scene.sensor)});
  const auto is_judged_by_colour = [&](int source, int target) {
    const View view(load_pyramid(joined, source, cpu_backend()), 2000);
    return align(view, load_pyramid(joined, target, cpu_backend()), Pose::Identity(), {}).fit.has_texture();
  };
  EXPECT_TRUE(is_judged_by_colour(2, 3));
  EXPECT_FALSE(is_judged_by_colour(0, 3));
  EXPECT_FALSE(is_judged_by_colour(2, 1));
}

TEST_F(SeveralRecordings, OfDifferentCamerasMakeOneModelAndAnAddedOneReusesTheOthers) {
  RunRequest request{
      .dataset = part(0, 45, 240), .output = output_, .further_datasets = {part(40, 85, 200, 2)}};
  EXPECT_EQ(run(request).stages.back().posed_frames, 90);
  EXPECT_EQ(read_trajectory(output_ / "trajectory.txt").size(), 45);

  request.further_datasets.push_back(part(85, 120, 256));
  const RunResult result = run(request);
  EXPECT_EQ(stages_that_ran(output_),
            "preprocess-3 odometry-3 submaps-3 loops-3 join optimize refine export");
  EXPECT_EQ(result.stages.back().posed_frames, 125);
  const Trajectory truth = read_trajectory(request.dataset / "groundtruth.txt");
  for (const char* name : {"trajectory-1.txt", "trajectory-2.txt", "trajectory-3.txt"}) {
    for (const auto& [time, pose] : read_trajectory(output_ / name))
      ASSERT_TRUE(poses_near(pose, pose_at(truth, time).value(), 0.025)) << name << ' ' << time;
  }
  const SurfaceError error = surface_error(read_ply_cloud(request.dataset / "surface.ply"),
                                           read_ply_surface(output_ / "mesh.ply"), 0.03);
  EXPECT_LT(error.accuracy, 0.008);
  EXPECT_GT(error.f_score, 0.9);
  const auto summary = nlohmann::json::parse(read_file(output_ / "summary.json"));
  EXPECT_EQ(summary.at("recordings").at(2).at("posed_frames"), 35);
  EXPECT_TRUE(fs::exists(output_ / "camera-3.json"));

  ASSERT_EQ(run_program({"export", output_, "--format", "colmap", "-o", folder_ / "colmap"}).status, 0);
  const std::string cameras = read_file(folder_ / "colmap/sparse/0/cameras.txt");
  for (const char* size : {"240 180", "200 150", "256 192"}) EXPECT_TRUE(contains(cameras, size));
}

TEST_F(SeveralRecordings, OneThatOverlapsNothingIsKeptApartThoughItIsTheLongest) {
  write_tum_folder(folder_ / "wall",
                   SyntheticRecording({.scene = "wall", .frames = 50, .width = 200, .variant = 3}));
  const RunResult result = run({.dataset = part(0, 20, 200),
                                .output = output_,
                                .further_datasets = {folder_ / "wall", part(20, 40, 200)}});
  EXPECT_TRUE(contains(testing::PrintToString(result.warnings),
                       "50 of the 50 frames of recording 2 could not be joined"));
  EXPECT_EQ(result.doubts.back().recording, 1);
  EXPECT_EQ(read_trajectory(output_ / "trajectory-3.txt").size(), 20);
  EXPECT_FALSE(fs::exists(output_ / "trajectory-2.txt"));
  EXPECT_EQ(read_trajectory(output_ / "segments/1/trajectory.txt").size(), 50);
}

TEST_F(SeveralRecordings, AStageIsNamedOnceForAll) {
  RunRequest request{.dataset = part(0, 8, 128),
                     .output = output_,
                     .until = "odometry",
                     .further_datasets = {part(8, 16, 128)}};
  run(request);
  EXPECT_EQ(stages_that_ran(output_), "preprocess preprocess-2 odometry odometry-2");
  std::swap(request.until, request.only);
  run(request);
  EXPECT_EQ(stages_that_ran(output_), "odometry odometry-2");
  request.only.clear();
  request.poses = request.dataset / "groundtruth.txt";
  EXPECT_TRUE(rejects([&] { run(request); }, "one recording, not several"));
}

}  // namespace
}  // namespace reconstruct::test
