#include <sys/file.h>
#include <csignal>
#include <thread>

#include "support/program.h"
#include "tools/synth/folder.h"
#include "workspace/journal.h"
#include "workspace/workspace.h"

namespace reconstruct::test {
namespace {

class Faults : public testing::Test {
 protected:
  void SetUp() override {
    write_tum_folder(folder_ / "in", SyntheticRecording({.frames = 110, .width = 128}));
  }

  Words command(const Words& flags = {}) const {
    Words words{folder_ / "in", "-o", output_};
    words.insert(words.end(), flags.begin(), flags.end());
    return words;
  }

  /// Finishes a run, and returns the hashes of its results.
  std::string finish(const Words& flags = {}) {
    last_ = run_program(command(flags));
    EXPECT_EQ(last_.status, 0) << last_.err;
    return hash_file(output_ / "trajectory.txt") + hash_file(output_ / "surfels.ply") +
           hash_file(output_ / "mesh.ply");
  }

  std::string undisturbed() {
    std::string results = finish();
    fs::remove_all(output_);
    return results;
  }

  /// Overwrites one byte in place.
  static void alter(const fs::path& file, size_t position) {
    std::fstream(file, std::ios::in | std::ios::out).seekp(position).put('\x55');
  }

  TempFolder folder_;
  fs::path output_ = folder_ / "out";
  Outcome last_;
};

TEST_F(Faults, KillsInEveryStageLeaveTheBytesOfAnUndisturbedRun) {
  const std::string expected = undisturbed();
  std::mt19937 random(1);
  for (const std::string stage :
       {"preprocess", "odometry", "submaps", "loops", "optimize", "refine", "export"}) {
    for (int attempt = 0; attempt < 2; ++attempt) {
      const Program program(command());
      program.wait_for_log(stage + ": ");
      std::this_thread::sleep_for(std::chrono::milliseconds(random() % 60));
      program.send(SIGKILL);
      program.wait();
    }
  }
  EXPECT_EQ(finish(), expected);
}

TEST_F(Faults, CtrlCStopsTheRunAndTheStageGoesOnFromItsFinishedPieces) {
  const std::string expected = undisturbed();
  const Program program(command({"--threads", "1"}));
  const fs::path journal = output_ / "stages/submaps.draft" / Journal::kFileName;
  program.wait_for_log("submaps: running");
  for (std::error_code error;
       (fs::file_size(journal, error) == 0 || error) && !fs::exists(output_ / "stages/submaps");)
    std::this_thread::yield();
  program.send(SIGINT);
  EXPECT_EQ(program.wait().status, 128 + SIGINT);
  EXPECT_EQ(finish(), expected);
  EXPECT_TRUE(contains(last_.err, "finished pieces"));
}

TEST_F(Faults, AFullDiskIsAClearErrorThatKeepsTheOldResults) {
  const std::string expected = finish();
  const Outcome failed = Program(command({"--set", "export.voxel=0.02"}), 500000).wait();
  EXPECT_EQ(failed.status, 1);
  EXPECT_TRUE(contains(failed.err, ".ply: cannot be written"));
  EXPECT_EQ(finish(), expected);
  EXPECT_EQ(stages_that_ran(output_), "");
}

TEST_F(Faults, DamagedCacheFilesAreNoticedAndRecomputed) {
  const std::string expected = finish();
  fs::resize_file(output_ / "stages/preprocess/000003.frame", 100);
  alter(output_ / "stages/submaps/0001.ply", 5000);
  fs::resize_file(output_ / "stages/loops/manifest.json", 50);
  fs::remove(output_ / "mesh.ply");
  EXPECT_EQ(finish(), expected);
  EXPECT_EQ(stages_that_ran(output_), "preprocess submaps loops");
  EXPECT_TRUE(contains(last_.err, "0001.ply is missing or altered"));
}

TEST_F(Faults, AnEditedImageInvalidatesTheCacheEvenWithItsOldSizeAndDate) {
  finish();
  const fs::path image = folder_ / "in/rgb/1.100000.png";
  const auto date = fs::last_write_time(image);
  alter(image, 1000);
  fs::last_write_time(image, date);
  finish();
  EXPECT_TRUE(contains(last_.err, "its input 'dataset' changed"));
}

TEST_F(Faults, AMovedWorkspaceAndACopiedDatasetStillResume) {
  finish();
  fs::rename(output_, folder_ / "moved");
  output_ = folder_ / "moved";
  fs::rename(folder_ / "in", folder_ / "original");
  fs::copy(folder_ / "original", folder_ / "in", fs::copy_options::recursive);
  finish();
  EXPECT_EQ(stages_that_ran(output_), "");
}

TEST_F(Faults, ASecondProcessIsRefused) {
  const Workspace first(output_);
  const Outcome second = run_program(command());
  EXPECT_EQ(second.status, 2);
  EXPECT_TRUE(contains(second.err, "in use by another run"));
}

TEST_F(Faults, TheLockThatReachesOtherMachinesIsEnoughAlone) {
  const std::shared_ptr<FILE> file(std::fopen(folder_.write("out/stages/lock", "").c_str(), "ae"),
                                   std::fclose);
  ASSERT_EQ(flock(fileno(file.get()), LOCK_EX), 0);
  EXPECT_TRUE(contains(run_program(command()).err, "in use by another run"));
}

TEST_F(Faults, ANewerFormatIsRefusedUntouched) {
  folder_.write("out/stages/odometry/manifest.json", R"({"format": 2})");
  const Outcome outcome = run_program(command());
  EXPECT_EQ(outcome.status, 2);
  EXPECT_TRUE(contains(outcome.err, "format version 2"));
  EXPECT_EQ(std::distance(fs::recursive_directory_iterator(output_), {}), 3);
}

TEST_F(Faults, FilesOfOthersAreNeverDeletedOrReplaced) {
  folder_.write("out/mesh.ply", "mine");
  EXPECT_TRUE(contains(run_program(command()).err, "mesh.ply: was not written by this program"));
  fs::rename(output_ / "mesh.ply", output_ / "my_mesh.ply");
  finish();
  folder_.write("out/stages/refine/notes/today.txt", "mine");
  finish({"--from", "refine"});
  EXPECT_EQ(read_file(output_ / "my_mesh.ply") + read_file(output_ / "stages/refine/notes/today.txt"),
            "minemine");
}

TEST(Workspace, AKillBetweenTheTwoRenamesOfASwapLosesNothing) {
  const TempFolder folder;
  const Workspace workspace(folder.path());
  write_file(workspace.begin("stage", {}, true) / "data", "finished");
  workspace.commit("stage", {}, {});
  fs::rename(folder / "stages/stage", folder / "stages/stage.old");
  EXPECT_TRUE(workspace.find("stage", {}).manifest);
}

TEST(Journal, AssistantsComputeEachPieceOnceAndOneThatFailsLeavesItToTheOthers) {
  const TempFolder folder;
  Journal first(folder.path(), Role::kAssistant);
  Journal second(folder.path(), Role::kAssistant);
  const auto by_second = [&](const char* name) { return second.try_piece({name}, [] { return "second"; }); };
  first.try_piece({"a"}, [&] {
    EXPECT_EQ(by_second("a"), std::nullopt);
    return "first";
  });
  EXPECT_EQ(by_second("a"), "first");
  EXPECT_THROW(first.try_piece({"b"}, []() -> std::string { throw InputError("stopped"); }), InputError);
  EXPECT_EQ(by_second("b"), "second");
  EXPECT_EQ(Journal(folder.path()).try_piece({"a"}, [] { return "leader"; }), "first");
}

TEST(Workspace, IsSharedByAssistantsOrHeldByALeader) {
  const TempFolder folder;
  const auto opens_as = [&](Role role) {
    return !rejects([&] { Workspace(folder.path(), role); }, "is in use");
  };
  for (const Role holder : {Role::kAssistant, Role::kLeader}) {
    const Workspace held(folder.path(), holder);
    EXPECT_FALSE(opens_as(Role::kLeader));
    EXPECT_EQ(opens_as(Role::kAssistant), holder == Role::kAssistant);
  }
}

TEST(Journal, ReturnsFinishedPiecesButNotDamagedOnes) {
  const TempFolder folder;
  int computed = 0;
  const auto work = [&] {
    Journal journal(folder.path());
    for (const std::string name : {"a", "b", "c"}) {
      EXPECT_EQ(
          journal.try_piece({name, {name}},
                            [&] { return ++computed, folder.write(name, "content"), name + " is done"; }),
          name + " is done");
    }
  };
  work();
  folder.write("b", "altered");
  fs::resize_file(folder / Journal::kFileName, fs::file_size(folder / Journal::kFileName) - 2);
  work();
  work();
  EXPECT_EQ(computed, 3 + 2);
}

}  // namespace
}  // namespace reconstruct::test
