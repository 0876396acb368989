#include <future>
#include <set>

#include "io/results/ply.h"
#include "io/results/trajectory_file.h"
#include "reconstruct/reconstruction.h"
#include "reconstruct/run.h"
#include "support/support.h"
#include "tools/synth/folder.h"

namespace reconstruct::test {
namespace {

std::vector<Matrix4> matrices_of(const Reconstruction& result) {
  std::vector<Matrix4> matrices;
  for (const CameraPose& pose : result.poses) matrices.push_back(pose.world_from_camera);
  return matrices;
}

TEST(Values, FramesInMemoryGiveTheResultsOfTheirFolder) {
  const TempFolder folder;
  const SyntheticRecording take({.frames = 70, .width = 128});
  write_tum_folder(folder / "in", take);
  run({.dataset = folder / "in", .output = folder / "out", .memory = 0.001});  // Only the caches differ.

  testing::internal::CaptureStderr();
  const Reconstruction result = reconstruct(recording_of(take.rig(), frames_of(take)));
  EXPECT_EQ(testing::internal::GetCapturedStderr(), "");

  Trajectory trajectory;
  for (const CameraPose& pose : result.poses)
    trajectory.push_back({pose.time, to_pose(pose.world_from_camera)});
  EXPECT_EQ(tum_text(trajectory), read_file(folder / "out/trajectory.txt"));
  EXPECT_TRUE(poses_near(trajectory.back().world_from_camera, take.world_from_camera(69), 0.01));
  EXPECT_TRUE(encode_surfels(result.surfels) == read_file(folder / "out/surfels.ply"));
  EXPECT_EQ(result.mesh.vertices.size(), read_ply_cloud(folder / "out/mesh.ply").points.size());
  EXPECT_EQ(result.mesh.colours.size(), result.mesh.vertices.size());
  EXPECT_GT(result.mesh.triangles.size(), 1000);
}

TEST(Values, ASequentialSourceOfUnknownLengthIsReadOnceAndSelectedFrom) {
  const SyntheticRecording take({.frames = 20, .width = 128});
  int handed_out = 0;
  const auto next = [&]() -> PendingFrame {
    if (handed_out == take.size()) return {};
    if (handed_out++ == 7) return []() -> RecordedFrame { throw InputError("the cable fell out"); };
    return [frame = take.frame(handed_out - 1)] { return frame; };
  };
  Options options;
  options.set("input.first_frame", "1");
  options.set("input.last_frame", "12");
  options.set("input.stride", "2");
  const Reconstruction result = reconstruct({take.rig(), [&] { return FrameStream(next); }}, options);

  std::vector<size_t> positions;
  for (const CameraPose& pose : result.poses) positions.push_back(pose.frame);
  EXPECT_EQ(positions, (std::vector<size_t>{1, 3, 5, 9, 11}));
  EXPECT_EQ(handed_out, 13);
  EXPECT_TRUE(contains(result.warnings.at(0), "the cable fell out"));
}

TEST(Values, EveryStageReportsProgressAndCanBeCancelled) {
  const SyntheticRecording take({.frames = 24, .width = 96});
  Words stages;
  size_t frames_done = 0;
  const auto note = [&](const ProgressUpdate& update) {
    if (update.task.empty()) stages.emplace_back(update.stage);
    if (update.task == "frames" && update.total == 24) frames_done = update.done;
  };
  reconstruct(take.recording(), {}, {note});
  EXPECT_EQ(stages, (Words{"preprocess", "odometry", "submaps", "loops", "optimize", "refine", "export"}));
  EXPECT_EQ(frames_done, 24);

  for (const std::string& stage : stages) {
    std::stop_source source;
    const auto stop_there = [&](const ProgressUpdate& update) {
      EXPECT_TRUE(!source.stop_requested() || update.stage == stage);
      if (update.stage == stage) source.request_stop();
    };
    EXPECT_THROW(reconstruct(take.recording(), {}, {stop_there, source.get_token()}), Cancelled) << stage;
  }
}

TEST(Values, ACancelledRunGoesOnToTheSameBytes) {
  const TempFolder folder;
  write_tum_folder(folder / "in", SyntheticRecording({.frames = 28, .width = 128}));
  RunRequest request{.dataset = folder / "in", .output = folder / "whole"};
  request.options.set("submaps.frames", "6");
  run(request);
  request.output = folder / "cancelled";
  for (const std::string task : {"frames", "submaps", "joint adjustment"}) {
    std::stop_source source;
    const auto stop_within = [&](const ProgressUpdate& update) {
      if (update.task == task) source.request_stop();
    };
    EXPECT_THROW(run(request, {stop_within, source.get_token()}), Cancelled);
  }
  run(request);
  EXPECT_EQ(hash_file(folder / "cancelled/mesh.ply"), hash_file(folder / "whole/mesh.ply"));
}

TEST(Values, TwoReconstructionsAtOnceGiveWhatEachGivesAlone) {
  const SyntheticRecording room({.frames = 60, .width = 96});
  const SyntheticRecording wall({.scene = "wall", .frames = 40, .width = 128});
  const auto poses_of = [](const SyntheticRecording& take) {
    return matrices_of(reconstruct(take.recording()));
  };
  auto in_background = std::async(std::launch::async, poses_of, std::cref(room));
  const std::vector<Matrix4> of_wall = poses_of(wall);
  const std::vector<Matrix4> of_room = in_background.get();
  EXPECT_EQ(of_room, poses_of(room));
  EXPECT_EQ(of_wall, poses_of(wall));
}

TEST(Values, TwoRunsAtOnceKeepTheirLogsApart) {
  const TempFolder folder;
  const auto logged = [&](const std::string& name, int frames) {
    write_tum_folder(folder / name, SyntheticRecording({.frames = frames, .width = 96}));
    run({.dataset = folder / name, .output = folder / (name + "-out")});
    return read_file(folder / (name + "-out/log.txt"));
  };
  auto in_background = std::async(std::launch::async, logged, "first", 30);
  for (const std::string& text : {logged("second", 31), in_background.get()}) {
    for (const char* line : {"RGB-D layout", "odometry: running", "simplified to"}) {
      EXPECT_TRUE(contains(text, line));
      EXPECT_EQ(text.find(line), text.rfind(line)) << text;
    }
  }
}

TEST(Values, MistakesAreNamed) {
  const SyntheticRecording take({.frames = 6, .width = 96});
  const auto refused = [&](const std::function<void(Rig&, std::vector<RecordedFrame>&)>& spoil,
                           std::string_view cause) {
    Rig rig = take.rig();
    std::vector<RecordedFrame> frames = frames_of(take);
    spoil(rig, frames);
    Options options;
    options.set("input.strict", "true");
    return rejects([&] { reconstruct(recording_of(rig, frames), options); }, cause);
  };
  EXPECT_TRUE(refused([](Rig& rig, auto&) { rig.depth.fx = 0; }, "positive focal lengths"));
  EXPECT_TRUE(refused([](Rig& rig, auto&) { rig.colours = {{rig.depth, {}, {}}}; }, "not a rigid motion"));
  EXPECT_TRUE(refused([](Rig& rig, auto&) { rig.depth_scale = 1; }, "frame 0: has no depth between"));
  EXPECT_TRUE(refused([](Rig&, auto& frames) { frames.clear(); }, "no frames"));
  EXPECT_TRUE(refused([](Rig&, auto& frames) { frames[3].time = 0; }, "must ascend, but frame 3"));
  EXPECT_TRUE(
      refused([](Rig&, auto& frames) { frames[2].depth.pixels.pop_back(); }, "frame 2: an image's width"));
}

}  // namespace
}  // namespace reconstruct::test
