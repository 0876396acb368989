#include <csignal>
#include <nlohmann/json.hpp>

#include "support/program.h"
#include "tools/synth/folder.h"

namespace reconstruct::test {
namespace {

class Resume : public testing::Test {
 protected:
  Resume() { write_tum_folder(in_, SyntheticRecording({.scene = "wall", .frames = 20, .width = 96})); }

  Outcome start(Words flags = {}) const {
    flags.insert(flags.begin(), {in_, "-o", out_});
    return run_program(flags);
  }

  Outcome resume(Words flags = {}) const {
    flags.insert(flags.begin(), {"resume", out_});
    return run_program(flags);
  }

  std::string resumed_stages(const Words& flags = {}) const {
    const Outcome outcome = resume(flags);
    return outcome.status == 0 ? stages_that_ran(out_) : outcome.err;
  }

  TempFolder folder_;
  fs::path in_ = folder_ / "in";
  fs::path out_ = folder_ / "out";
};

TEST_F(Resume, KeepsTheRecordingAndTheOptionsAndAddsNewFlags) {
  start({"--preset", "fast", "--stride", "2", "--until", "odometry"});
  EXPECT_EQ(resumed_stages(), "submaps loops optimize refine export");
  EXPECT_EQ(resumed_stages({"--set", "export.texture_size=0.01"}), "export");
  EXPECT_EQ(resumed_stages(), "");
  EXPECT_EQ(resumed_stages({"--only", "optimize"}), "optimize");
  run_program({in_, "-o", folder_ / "cold", "--preset", "fast", "--stride", "2", "--set",
               "export.texture_size=0.01"});
  for (const char* name : {"trajectory.txt", "mesh.ply", "model.glb", "config.toml"})
    EXPECT_EQ(hash_file(out_ / name), hash_file(folder_ / "cold" / name)) << name;
}

TEST_F(Resume, GoesOnWithARunThatWasKilledBeforeItsFirstResult) {
  const Program program({in_, "-o", out_, "--poses", in_ / "groundtruth.txt"});
  program.wait_for_log("preprocess: running");
  program.send(SIGKILL);
  program.wait();
  ASSERT_EQ(resume().status, 0);
  EXPECT_TRUE(fs::exists(out_ / "stages/poses"));
  EXPECT_FALSE(fs::exists(out_ / "stages/odometry"));
}

TEST_F(Resume, ARefusedRunIsNotRemembered) {
  start();
  EXPECT_EQ(resume({"--only", "export", "--stride", "2"}).status, 2);
  EXPECT_EQ(resume({"--from", "odometri", "--stride", "2"}).status, 2);
  EXPECT_EQ(resumed_stages(), "");
}

TEST_F(Resume, SaysWhatIsMissing) {
  EXPECT_TRUE(contains(resume().err, "holds no run to resume"));
  start();
  EXPECT_TRUE(contains(resume({"-o", folder_ / "other"}).err, "takes no -o"));
  fs::rename(in_, folder_ / "moved");
  EXPECT_TRUE(contains(resume().err, "give its place with --dataset"));
  EXPECT_EQ(resumed_stages({"--dataset", folder_ / "moved"}), "");
  EXPECT_EQ(resumed_stages(), "");
  write_file(out_ / "stages/request.json", "{");
  EXPECT_TRUE(contains(resume().err, "request.json: is damaged"));
}

TEST_F(Resume, AModelOfOtherOptionsMovesAsideWithItsOwnDescription) {
  start();
  const std::string config = read_file(out_ / "config.toml");
  const std::string mesh = hash_file(out_ / "mesh.ply");
  EXPECT_TRUE(
      contains(start({"--until", "preprocess", "--stride", "2"}).err, "moved to the folder 'earlier'"));
  for (const char* name : {"mesh.ply", "trajectory.txt", "model.glb"}) EXPECT_FALSE(fs::exists(out_ / name));
  EXPECT_NE(read_file(out_ / "config.toml"), config);
  EXPECT_EQ(read_file(out_ / "earlier/config.toml"), config);
  EXPECT_EQ(hash_file(out_ / "earlier/mesh.ply"), mesh);
  start();
  EXPECT_EQ(hash_file(out_ / "mesh.ply"), mesh);
}

TEST_F(Resume, AModelThatStillStandsStaysAndIsDescribedWhole) {
  start();
  const auto before = nlohmann::json::parse(read_file(out_ / "summary.json"));
  EXPECT_EQ(resumed_stages({"--only", "submaps"}), "submaps");
  const auto after = nlohmann::json::parse(read_file(out_ / "summary.json"));
  EXPECT_TRUE(fs::exists(out_ / "mesh.ply"));
  for (const char* key : {"errors", "model_from_world", "posed_frames"})
    EXPECT_EQ(after.at(key), before.at(key));

  write_file(in_ / "rgb/1.100000.png", "damaged");
  resume({"--until", "preprocess"});
  EXPECT_FALSE(fs::exists(out_ / "mesh.ply"));
}

TEST_F(Resume, ANewTextureSizeOrCropFusesNothing) {
  start();
  const Outcome textured = resume({"--set", "export.texture_size=0.01"});
  EXPECT_TRUE(contains(textured.err, "cached (step fuse)"));
  EXPECT_TRUE(contains(textured.err, "cached (step mesh)"));
  const Outcome cropped = resume({"--crop", "-0.25,-9,-9,0.25,9,9"});
  EXPECT_TRUE(contains(cropped.err, "cached (step fuse)"));
  EXPECT_EQ(stages_that_ran(out_), "export");
  EXPECT_TRUE(contains(resume({"--only", "export"}).err, "it was asked for (step fuse)"));
}

}  // namespace
}  // namespace reconstruct::test
