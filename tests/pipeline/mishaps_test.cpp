// Trouble with the input during a run, and what a run leaves behind.
#include "io/side_inputs/toml_file.h"
#include "io/table.h"
#include "reconstruct/run.h"
#include "support/program.h"
#include "tools/synth/folder.h"

namespace reconstruct::test {
namespace {

class Mishaps : public testing::Test {
 protected:
  void SetUp() override {
    write_tum_folder(request_.dataset, SyntheticRecording({.frames = 12, .width = 96}));
  }

  /// The message with which a run stops if `act` happens as a stage begins.
  std::string disturbed(const std::string& stage, const std::function<void()>& act) const {
    Control control;
    bool has_acted = false;
    control.on_progress = [&](const ProgressUpdate& progress) {
      if (progress.stage == stage && !std::exchange(has_acted, true)) act();
    };
    try {
      run(request_, control);
    } catch (const std::runtime_error& error) {
      return error.what();
    }
    return "";
  }

  void expect_as_if_undisturbed() const {
    RunRequest fresh = request_;
    fresh.output = folder_ / "fresh";
    EXPECT_EQ(run(request_).warnings, run(fresh).warnings);
    for (const char* name : {"trajectory.txt", "model.glb"})
      EXPECT_EQ(hash_file(request_.output / name), hash_file(fresh.output / name)) << name;
  }

  TempFolder folder_;
  RunRequest request_{.dataset = folder_ / "caf\xE9", .output = folder_ / "out"};
};

TEST_F(Mishaps, AFolderThatVanishesIsNamedAndNothingWrongIsKept) {
  const std::string message = disturbed("export", [&] { fs::rename(request_.dataset, folder_ / "away"); });
  EXPECT_TRUE(contains(message, request_.dataset.string() + ": has vanished"));
  fs::rename(folder_ / "away", request_.dataset);
  expect_as_if_undisturbed();
}

TEST_F(Mishaps, AReplacedImageIsNotStoredAsTheOriginal) {
  const fs::path image = request_.dataset / "rgb/1.100000.png";
  const std::string message = disturbed("preprocess", [&] {
    fs::rename(image, folder_ / "original");
    fs::copy_file(request_.dataset / "rgb/1.000000.png", image);
  });
  EXPECT_TRUE(contains(message, "1.100000.png: has changed"));
  fs::rename(folder_ / "original", image);
  expect_as_if_undisturbed();
}

TEST_F(Mishaps, AReplacedCameraFileStopsTheRun) {
  run(request_);
  const std::string text = read_file(request_.output / "camera.json");
  request_.options.set("calibration.camera", folder_.write("camera.json", text).string());
  EXPECT_TRUE(
      contains(disturbed("odometry", [&] { folder_.write("camera.json", text + ' '); }), "has changed"));
}

TEST_F(Mishaps, ANameThatIsNotUtf8IsFoundAgain) {
  run(request_);
  EXPECT_EQ(run_program({"resume", request_.output}).status, 0);
  EXPECT_EQ(run_program({"export", request_.output, "--format", "colmap", "-o", folder_ / "colmap"}).status,
            0);
}

TEST_F(Mishaps, TheResultsOfAnotherRecordingDoNotStay) {
  request_.online = true;
  request_.until = "online";
  run(request_);
  ASSERT_TRUE(fs::exists(request_.output / "groundtruth.txt"));
  request_ = {.dataset = folder_ / "other", .output = request_.output, .until = "preprocess"};
  write_tum_folder(request_.dataset, SyntheticRecording({.frames = 13, .width = 96}));
  fs::remove(request_.dataset / "groundtruth.txt");
  run(request_);
  for (const char* name : {"groundtruth.txt", "trajectory-live.txt", "surfels-live.ply"})
    EXPECT_FALSE(fs::exists(request_.output / name)) << name;
  folder_.write("out/groundtruth.txt", "the user's own");
  run(request_);
  EXPECT_TRUE(fs::exists(request_.output / "groundtruth.txt"));
}

TEST(Limits, AreMetBeforeTheInputIsTakenApart) {
  EXPECT_TRUE(rejects([] { Table("list.txt", "# 1\n1 a\n2 b\n3 c\n", 2); }, "more than 2 rows"));
  EXPECT_EQ(Table("list.txt", "# 1\n1 a\n\n2 b\n", 2).size(), 2);
  for (const int parts : {100, 100000}) {
    std::string key;
    for (int i = 0; i < parts; ++i) key += "a.";
    EXPECT_TRUE(rejects([&] { parse_toml(key + "b = 1", "deep.toml"); }, "nested"));
    EXPECT_NO_THROW(parse_setting_value('{' + key + "b = 1}"));
  }
}

}  // namespace
}  // namespace reconstruct::test
