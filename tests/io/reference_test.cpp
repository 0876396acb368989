#include <fmt/format.h>

#include "core/parallel.h"
#include "io/recordings/dataset.h"
#include "io/results/trajectory_file.h"
#include "support/support.h"
#include "tools/synth/folder.h"

namespace reconstruct::test {
namespace {

class GivenReference : public testing::Test {
 protected:
  GivenReference() {
    write_tum_folder(folder_ / "in", SyntheticRecording({.frames = 6, .width = 64}));
    truth_ = read_tum_trajectory(folder_ / "in/groundtruth.txt");
    fs::remove(folder_ / "in/groundtruth.txt");
  }

  Dataset with(const std::string& text) const {
    DatasetOptions options;
    options.reference.assign(folder_.write("poses.txt", text).string());
    return list_dataset(folder_ / "in", options);
  }

  std::string rows(const std::function<std::string(const StampedPose&)>& row_of) const {
    std::string text;
    for (const StampedPose& pose : truth_) text += row_of(pose) + '\n';
    return text;
  }

  void expect_truth(const Dataset& dataset) const {
    ASSERT_EQ(dataset.reference.size(), truth_.size());
    for (size_t i = 0; i < truth_.size(); ++i) {
      EXPECT_NEAR(dataset.reference[i].time, truth_[i].time, 1e-6);
      EXPECT_TRUE(poses_near(dataset.reference[i].world_from_camera, truth_[i].world_from_camera, 1e-6));
    }
  }

  TempFolder folder_;
  Trajectory truth_;
};

TEST_F(GivenReference, IsMatchedByTimeEvenWithRowsMissing) {
  truth_.erase(truth_.begin() + 1);
  const Dataset dataset = with(tum_text(truth_));
  expect_truth(dataset);
  EXPECT_TRUE(contains(dataset.findings.back(), "matched by time"));
}

TEST_F(GivenReference, IsMatchedByRowInEveryFormWithoutTimes) {
  const auto quaternion = [](const StampedPose& pose) { return quaternion_row(pose.world_from_camera); };
  const auto matrix = [](const StampedPose& pose) { return matrix_rows(pose.world_from_camera); };
  const auto three_rows = [](const StampedPose& pose) {
    const Eigen::Matrix4d by_rows = pose.world_from_camera.matrix().transpose();
    return fmt::format("{}", fmt::join(by_rows.data(), by_rows.data() + 12, " "));
  };
  std::string counted = "Frame count,Pos x,Pos y,Pos z,Rot x,Rot y,Rot z,Rot w\n";
  for (std::string row : map_in_turn(
           truth_.size(), [&](size_t i) { return fmt::format("{} {}\n", i, quaternion(truth_[i])); })) {
    std::ranges::replace(row, ' ', ',');
    counted += row;
  }
  for (const std::string& text :
       {rows(quaternion), rows(matrix), rows(three_rows), log_text(truth_), counted}) {
    SCOPED_TRACE(text);
    const Dataset dataset = with(text);
    expect_truth(dataset);
    EXPECT_EQ(dataset.warnings, Words());
  }
}

TEST_F(GivenReference, OnAnotherClockIsMatchedByRowWithAWarningOrRefused) {
  Trajectory late = truth_;
  for (StampedPose& pose : late) pose.time = 10 * pose.time - 9;  // The first still coincides.
  const Dataset dataset = with(tum_text(late));
  expect_truth(dataset);
  EXPECT_TRUE(contains(dataset.warnings.at(0), "matched by row"));
  late.erase(late.begin());
  EXPECT_TRUE(rejects([&] { with(tum_text(late)); }, "its 5 poses cannot be matched by row with 6 frames"));
  EXPECT_TRUE(rejects([&] { with("1 2 3 4 5\n"); }, "poses.txt: has rows of 5 numbers"));
  EXPECT_TRUE(rejects([&] { with("# nothing\n"); }, "poses.txt: holds no poses"));
}

TEST_F(GivenReference, AFileThatLooksLikeOneIsNotPassedOverInSilence) {
  EXPECT_EQ(list_dataset(folder_ / "in").warnings, Words());
  folder_.write("in/gt_pose.txt", tum_text(truth_));
  EXPECT_TRUE(contains(list_dataset(folder_ / "in").warnings.at(0), "gt_pose.txt may hold reference poses"));
}

}  // namespace
}  // namespace reconstruct::test
