#include "io/results/g2o.h"
#include "io/results/ply.h"
#include "io/results/trajectory_file.h"
#include "support/program.h"
#include "workspace/manifest.h"

namespace reconstruct::test {
namespace {

class CommandLine : public testing::Test {
 protected:
  void SetUp() override {
    ASSERT_EQ(run_program({"synth", dataset_, "--scene", "wall", "--frames", "24", "--width", "128"}).status,
              0);
  }

  Outcome reconstruct(Words flags = {}) const {
    flags.insert(flags.begin(), {dataset_, "-o", output_});
    return run_program(flags);
  }

  std::string rerun(const Words& flags = {}) const {
    const Outcome outcome = reconstruct(flags);
    return outcome.status == 0 ? stages_that_ran(output_) : outcome.err;
  }

  static void expect_refusal(const Outcome& outcome, std::string_view cause) {
    EXPECT_EQ(outcome.status, 2);
    EXPECT_EQ(outcome.out, "");
    EXPECT_TRUE(contains(outcome.err, cause));
  }

  TempFolder folder_;
  fs::path dataset_ = folder_ / "in";
  fs::path output_ = folder_ / "out";
};

TEST_F(CommandLine, DescriptorsAreMadeOnlyWhenAskedForAndFromTheBuiltInNetwork) {
  EXPECT_EQ(rerun(), "preprocess odometry submaps loops optimize refine export");
  EXPECT_TRUE(rerun({"--set", "refine.cost=feature"}).starts_with("descriptors refine"));
  EXPECT_TRUE(
      rerun({"--set", "refine.cost=feature", "--set", "loops.features=learned"}).starts_with("loops"));
  expect_refusal(reconstruct({"--set", "descriptors.model=/missing.onnx"}), "/missing.onnx: cannot be read");
}

TEST_F(CommandLine, AWorkspaceFromBeforeAnOptionExistedStaysCached) {
  reconstruct();
  const fs::path file = output_ / "stages/refine/manifest.json";
  Manifest manifest = read_manifest(file).value();
  manifest.key.options.erase("refine.cost");
  write_manifest(file, manifest);
  EXPECT_EQ(rerun(), "");
  EXPECT_TRUE(
      contains(reconstruct({"--set", "refine.cost=rgb"}).err, R"(changed from "geometric" to "rgb")"));
}

TEST_F(CommandLine, BadSideInputsAreRefusedEarlyAndOwnFilesAreKept) {
  const std::string boxes = folder_.write("boxes.txt", "1.0 10 10 60 60 cup 1\n");
  expect_refusal(reconstruct({"--priors", boxes}), "boxes.txt: line 1");
  expect_refusal(reconstruct({"--detections", dataset_ / "rgb.txt"}), "rgb.txt: line 3");
  expect_refusal(reconstruct({"--set", "labels.mismatch_weight=0.5"}), "needs --detections");
  EXPECT_FALSE(fs::exists(output_));
  folder_.write("out/labels.json", "mine");
  expect_refusal(reconstruct({"--detections", boxes}), "labels.json: was not written by this program");
  EXPECT_EQ(read_file(output_ / "labels.json"), "mine");
}

TEST_F(CommandLine, WritesEveryResultAndEvalAgrees) {
  EXPECT_TRUE(contains(reconstruct().out, "ATE"));
  for (const char* name : {"trajectory.txt", "trajectory.log", "groundtruth.txt", "surfels.ply", "mesh.ply",
                           "summary.json", "config.toml", "log.txt", "report.html", "preview.png"}) {
    EXPECT_GT(fs::file_size(output_ / name), 0) << name;
  }
  EXPECT_TRUE(contains(run_program({"eval", output_ / "groundtruth.txt", output_ / "trajectory.txt"}).out,
                       "ATE RMSE: 0.00"));
  EXPECT_TRUE(
      contains(run_program({"eval", dataset_ / "surface.ply", output_ / "mesh.ply", "--no-align"}).out,
               "accuracy: 0.00"));
  EXPECT_TRUE(
      contains(run_program({"eval", dataset_, output_}).out, "loop precision: 0.0000 (0 of 0 accepted)"));
  EXPECT_EQ(
      run_program({"optimize", output_ / "stages/loops/graph.g2o", "-o", folder_ / "solved.g2o"}).status, 0);
  EXPECT_EQ(read_g2o(folder_ / "solved.g2o").ids, read_g2o(output_ / "stages/loops/graph.g2o").ids);
}

TEST_F(CommandLine, RerunsOnlyWhatAChangeTouches) {
  EXPECT_EQ(rerun({"--until", "odometry"}), "preprocess odometry");
  EXPECT_EQ(rerun(), "submaps loops optimize refine export");
  EXPECT_EQ(rerun(), "");
  EXPECT_EQ(rerun({"-c", output_ / "config.toml"}), "");
  EXPECT_EQ(rerun({"--only", "loops"}), "loops");
  EXPECT_TRUE(contains(reconstruct({"--set", "export.voxel=0.03"}).err,
                       "export: running, because export.voxel changed from 0 to 0.03"));
  EXPECT_EQ(stages_that_ran(output_), "export");
  EXPECT_EQ(rerun({"--set", "refine.cost=colored"}), "refine export");
}

TEST_F(CommandLine, GivesTheSameBytesOnAnyNumberOfThreads) {
  const auto results = [&] {
    return hash_file(output_ / "trajectory.txt") + hash_file(output_ / "surfels.ply") +
           hash_file(output_ / "mesh.ply");
  };
  rerun({"--threads", "3"});
  const std::string first = results();
  EXPECT_EQ(rerun({"--from", "odometry", "--threads", "1"}), "odometry submaps loops optimize refine export");
  EXPECT_EQ(results(), first);
}

TEST_F(CommandLine, FlagsOverrideTheFileAndSelectFrames) {
  const std::string config = folder_.write("a.toml", "[input]\nstride = 2\ndepth_scale = 4000\n");
  const std::string shown =
      run_program({"inspect", dataset_, "-c", config, "--frames", "2:8", "--stride", "3"}).out;
  EXPECT_TRUE(contains(shown, "frames: 3\n"));
  EXPECT_TRUE(contains(shown, "depth scale: 4000"));
  EXPECT_TRUE(contains(run_program({"config"}).out, "[refine]"));
}

TEST_F(CommandLine, BadInputGetsAClearMessage) {
  expect_refusal(run_program({folder_ / "missing"}), "missing: no such folder");
  expect_refusal(run_program({"inspect", folder_.write("other/notes.txt", "").parent_path()}),
                 "unknown layout");
  expect_refusal(run_program({}), "--help");
  expect_refusal(run_program({dataset_, "-o", dataset_ / "out"}), "lies in the dataset");
  expect_refusal(reconstruct({"--set", "submap.frames=3"}), "did you mean submaps.frames?");
  expect_refusal(reconstruct({"--from", "odometri"}), "did you mean odometry?");
  expect_refusal(reconstruct({"--only", "refine"}), "needs the stage 'preprocess'");
  expect_refusal(reconstruct({"--frames", "90:99"}), "selects nothing");
  expect_refusal(reconstruct({"--no-such-flag"}), "--no-such-flag");
}

TEST_F(CommandLine, AnUnreadableImageIsSkippedAndNamedUnlessStrict) {
  write_file(dataset_ / "rgb/1.100000.png", "not an image");
  expect_refusal(reconstruct({"--strict"}), "1.100000.png");
  const Outcome outcome = reconstruct();
  EXPECT_TRUE(contains(outcome.err, "skipped 1 of 24 frames"));
  EXPECT_TRUE(contains(outcome.err, "1.100000.png"));
  EXPECT_EQ(read_trajectory(output_ / "trajectory.txt").size(), 23);
}

TEST_F(CommandLine, FusesAtGivenPosesInEitherFormat) {
  Trajectory poses = read_trajectory(dataset_ / "groundtruth.txt");
  for (StampedPose& pose : poses) pose.world_from_camera.translation().z() += 10;
  write_tum_trajectory(folder_ / "poses.txt", poses);
  write_file(folder_ / "poses.log", log_text(poses));
  for (const char* name : {"poses.txt", "poses.log"}) {
    EXPECT_TRUE(contains(rerun({"--poses", folder_ / name, "--stride", "2"}), "poses"));
    EXPECT_NEAR(centroid(read_ply_cloud(output_ / "mesh.ply").points).z(), 11.5, 0.02);
    EXPECT_TRUE(poses_near(read_trajectory(output_ / "trajectory.txt").at(5).world_from_camera,
                           poses[10].world_from_camera, 1e-7));
  }
  expect_refusal(reconstruct({"--poses", folder_.write("late.txt", "99 0 0 0 0 0 0 1\n")}),
                 "none of its 1 poses");
}

TEST_F(CommandLine, NamesItsBackEndsAndRefusesCudaWithoutAGpu) {
  EXPECT_TRUE(contains(run_program({"--version"}).out, "back ends: cpu"));
  const kernels::CudaProbe probe = kernels::probe_cuda();
  EXPECT_TRUE(contains(reconstruct().err, probe.backend == nullptr ? "back end: cpu" : "back end: cuda"));
  if (probe.backend == nullptr) expect_refusal(reconstruct({"--backend", "cuda"}), probe.obstacle);
}

TEST_F(CommandLine, PeakMemoryLeavesOutThatOfTheLauncher) {
  constexpr size_t kBallastMb = 1500;
  const std::vector<char> ballast(kBallastMb << 20, 1);
  ASSERT_EQ(reconstruct({"--until", "preprocess"}).status, 0);
  const std::string summary = read_file(output_ / "summary.json");
  const double peak = std::stod(summary.substr(summary.find(':', summary.find("peak_memory_mb")) + 1));
  EXPECT_GT(peak, 0);
  EXPECT_LT(peak, kBallastMb * ballast.back());
}

TEST(RegisterCommand, PrintsTargetFromSource) {
  const TempFolder folder;
  SurfelMap map;
  map.fuse(Generated({.width = 160}).posed(0));
  const Cloud cloud = to_cloud(map.take());
  std::mt19937 random(1);
  const Pose truth = random_pose(random, 1, 1);
  write_ply(folder / "source.ply", cloud);
  write_ply(folder / "target.ply", transformed(cloud, truth));
  const Outcome outcome = run_program({"register", folder / "source.ply", folder / "target.ply"});
  EXPECT_TRUE(poses_near(
      read_matrix_trajectory(folder.write("pose.txt", outcome.out)).at(0).world_from_camera, truth, 0.005));
}

}  // namespace
}  // namespace reconstruct::test
