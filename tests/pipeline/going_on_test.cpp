// From online mapping to the final model.
#include <nlohmann/json.hpp>

#include "io/results/trajectory_file.h"
#include "reconstruct/mapper.h"
#include "reconstruct/run.h"
#include "support/program.h"
#include "tools/synth/folder.h"

namespace reconstruct::test {
namespace {

TEST(GoingOn, AfterOnlineMappingGivesTheResultOfAPlainRun) {
  const TempFolder folder;
  const SyntheticRecording take({.frames = 30, .width = 160});
  write_tum_folder(folder / "in", take);
  folder.write("in/rgb/1.100000.png", "damaged");
  ASSERT_EQ(run_program({folder / "in", "-o", folder / "live", "--online", "--until", "online"}).status, 0);
  EXPECT_EQ(stages_that_ran(folder / "live"), "online preprocess");
  const Trajectory live = read_tum_trajectory(folder / "live/trajectory-live.txt");
  ASSERT_EQ(live.size(), 29);
  EXPECT_TRUE(poses_near(live.back().world_from_camera, take.world_from_camera(29), 0.02));
  const auto online = nlohmann::json::parse(read_file(folder / "live/summary.json")).at("online");
  EXPECT_EQ(online.at("verdict"), "good");
  EXPECT_GT(online.at("fit").at("explained"), 0.8);

  EXPECT_TRUE(contains(run_program({folder / "in", "-o", folder / "live"}).err, "1.100000.png"));
  EXPECT_EQ(stages_that_ran(folder / "live"), "odometry submaps loops optimize refine export");
  run({.dataset = folder / "in", .output = folder / "plain"});
  for (const char* name : {"trajectory.txt", "model.glb"})
    EXPECT_EQ(hash_file(folder / "live" / name), hash_file(folder / "plain" / name));
  EXPECT_TRUE(contains(run_program({folder / "in", folder / "in", "-o", folder / "two", "--online"}).err,
                       "takes one recording"));
}

TEST(GoingOn, FromAMapperNeedsNothingButItsFolder) {
  const TempFolder folder;
  const fs::path out = folder / "out";
  const SyntheticRecording take({.frames = 20, .width = 160});
  {
    Mapper mapper(take.rig(), {}, out);
    for (int i = 0; i < take.size(); ++i) mapper.add(take.frame(i));
    EXPECT_TRUE(contains(run_program({out}).err, "in use by another run"));
  }
  EXPECT_TRUE(rejects([&] { Mapper(take.rig(), {}, out); }, "holds an earlier capture"));
  EXPECT_EQ(read_tum_trajectory(out / "trajectory-live.txt").size(), 20);
  const Outcome outcome = run_program({out});
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_FALSE(contains(outcome.err, "warning")) << outcome.err;
  const Reconstruction offline = reconstruct(take.recording());
  EXPECT_TRUE(poses_near(read_tum_trajectory(out / "trajectory.txt").back().world_from_camera,
                         to_pose(offline.poses.back().world_from_camera), 1e-5));
  run_program({out, "--set", "export.texture_size=1"});
  EXPECT_EQ(stages_that_ran(out), "export");
  EXPECT_TRUE(contains(run_program({out, "--stride", "2"}).err, "was made with input.stride = 1"));

  EXPECT_TRUE(contains(run_program({"inspect", out}).err, "is a Mapper's output"));

  const std::string list = read_file(out / "capture/frames.jsonl");  // As a kill would leave it.
  write_file(out / "capture/frames.jsonl", list.substr(0, list.size() - 9));
  EXPECT_EQ(run({.dataset = out, .output = out, .until = "odometry"}).frames, 19);
}

}  // namespace
}  // namespace reconstruct::test
