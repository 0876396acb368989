// What release b8dc65e stored still opens.
#include <fmt/core.h>

#include "calibration/corrections.h"
#include "io/results/ply.h"
#include "io/results/trajectory_file.h"
#include "pipeline/stored/stored.h"
#include "support/program.h"
#include "tools/synth/folder.h"

namespace reconstruct::test {
namespace {

class SecondRelease : public testing::Test {
 protected:
  SecondRelease() {
    fs::copy(fs::read_symlink("/proc/self/exe").parent_path() / "../released/b8dc65e", folder_.path(),
             fs::copy_options::recursive);
  }

  /// The recording and its labels are not where that release found them.
  Outcome resume_labelled(Words flags = {}) const {
    flags.insert(flags.begin(), {"resume", labelled_, "--dataset", folder_ / "recording", "--labels",
                                 folder_ / "recording/labels"});
    return run_program(flags);
  }

  TempFolder folder_;
  fs::path labelled_ = folder_ / "labelled";
  fs::path pinned_ = RECONSTRUCT_SOURCE "/tests/release/b8dc65e";
};

TEST_F(SecondRelease, AWorkspaceResumesWithItsOptionsAndGivesItsModelAgain) {
  const size_t vertices = read_ply_cloud(labelled_ / "mesh.ply").points.size();
  const Outcome outcome = resume_labelled();
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_NEAR(read_ply_cloud(labelled_ / "mesh.ply").points.size(), vertices, 0.05 * vertices);
  EXPECT_TRUE(fs::exists(labelled_ / "semantic.rvm"));
}

TEST_F(SecondRelease, AWorkspaceExportsAnewFromItsStoredPoses) {
  const std::string poses = read_file(labelled_ / "trajectory.txt");
  const Outcome outcome = resume_labelled({"--only", "export"});
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_EQ(stages_that_ran(labelled_), "export");
  EXPECT_EQ(read_file(labelled_ / "trajectory.txt"), poses);
}

TEST_F(SecondRelease, AWorkspaceIsReadAsItLies) {
  const Eigen::Vector3f point = read_ply_cloud(labelled_ / "mesh.ply").points.at(100);
  const Outcome classes =
      run_program({"query", labelled_,
                   folder_.write("point.txt", fmt::format("{} {} {}\n", point.x(), point.y(), point.z()))});
  EXPECT_EQ(classes.status, 0) << classes.err;
  EXPECT_EQ(std::ranges::count(classes.out, '\n'), 2);
  for (const char* format : {"obj", "colmap"}) {
    const Outcome outcome = run_program({"export", labelled_, "--format", format, "-o", folder_ / format,
                                         "--dataset", folder_ / "recording"});
    EXPECT_EQ(outcome.status, 0) << outcome.err;
  }
}

TEST_F(SecondRelease, AWorkspaceWithoutColourIsKnownToHaveNone) {
  const Stored stored(folder_ / "depth_only");
  EXPECT_FALSE(stored.frames().has_any_colour());
  EXPECT_FALSE(stored.frames().load(3, WithColour::kYes).has_colour());
  EXPECT_EQ(Stored(labelled_).frames().with_colour().size(), 16);
}

TEST_F(SecondRelease, ACaptureGoesOnToAModel) {
  const Outcome outcome = run_program({"resume", folder_ / "mapped"});
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  const Trajectory path = read_tum_trajectory(folder_ / "mapped/trajectory.txt");
  ASSERT_EQ(path.size(), 12);
  EXPECT_NEAR(path.back().world_from_camera(0, 3), 0.11, 0.005);  // It slid 1 cm a frame.
}

TEST_F(SecondRelease, ACameraFileCorrectsTheSensorThatItWasFittedTo) {
  write_tum_folder(
      folder_ / "in",
      SyntheticRecording(
          {.frames = 30, .width = 160, .faults = {.readout = 0.02, .lag = 0.012, .depth_bend = 0.04}}));
  const Outcome outcome =
      run_program({folder_ / "in", "-o", folder_ / "out", "--until", "odometry", "--camera",
                   pinned_ / "camera.json", "--set", "calibration.sensor=false"});
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  const Terms terms =
      Stored(folder_ / "out").stage("odometry").read_record<Corrections>(files::kCorrections).terms;
  EXPECT_NEAR(terms[kernels::kColourDown], 0.02 * 30, 0.2);
}

TEST_F(SecondRelease, AnEncoderRegistersTwoClouds) {
  std::mt19937 random(1);
  const Pose truth = random_pose(random, 1, 1);
  const Cloud cloud = read_ply_cloud(labelled_ / "surfels.ply");
  write_ply(folder_ / "target.ply", transformed(cloud, truth));
  const Outcome outcome = run_program({"register", labelled_ / "surfels.ply", folder_ / "target.ply",
                                       "--method", "equivariant", "--weights", pinned_ / "encoder.rvn"});
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_TRUE(poses_near(
      read_matrix_trajectory(folder_.write("pose.txt", outcome.out)).at(0).world_from_camera, truth, 0.01));
}

}  // namespace
}  // namespace reconstruct::test
