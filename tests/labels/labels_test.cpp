#include <fmt/core.h>

#include <cstring>

#include "io/results/ply.h"
#include "io/side_inputs/detections_file.h"
#include "io/text.h"
#include "labels/voting.h"
#include "pipeline/stored/records.h"
#include "reconstruct/run.h"
#include "registration/icp.h"
#include "sensor/preprocess.h"
#include "support/program.h"
#include "tools/synth/folder.h"

namespace reconstruct::test {
namespace {

/// A poster on the generated wall, in the world frame.
const Eigen::AlignedBox3f kPoster(Eigen::Vector3f(-1.4, -0.3, 1.4), Eigen::Vector3f(-0.6, 0.3, 1.6));

/// Every fifth box is wrong, in its class or in its place.
std::string poster_detections(const SyntheticRecording& recording) {
  const Camera& camera = recording.camera();
  std::string text;
  for (int frame = 0; frame < recording.size(); ++frame) {
    Eigen::AlignedBox2d box;
    for (const double x : {kPoster.min().x(), kPoster.max().x()}) {
      for (const double y : {kPoster.min().y(), kPoster.max().y()}) {
        const Eigen::Vector3d point =
            recording.world_from_camera(frame).inverse() * Eigen::Vector3d(x, y, 1.5);
        box.extend(camera.fx * point.hnormalized() + Eigen::Vector2d(camera.cx, camera.cy));
      }
    }
    if (frame % 10 == 2) box.translate(Eigen::Vector2d(60, -70));
    text +=
        fmt::format("{} {} {} {} {} {} 0.8\n", SyntheticRecording::time(frame), box.min().x(), box.min().y(),
                    box.max().x(), box.max().y(), frame % 10 == 7 ? "door" : "wall poster");
  }
  return text;
}

/// The last property of each vertex.
std::vector<int> labels_in(const fs::path& ply, size_t count) {
  constexpr size_t kVertexBytes = 39;
  const std::string bytes = read_file(ply);
  EXPECT_TRUE(contains(bytes.substr(0, 500), "property int label\nend_header"));
  std::vector<int> labels(count);
  for (size_t i = 0; i < count; ++i)
    std::memcpy(&labels[i], &bytes[bytes.size() - (count - 1 - i) * kVertexBytes - 4], 4);
  return labels;
}

TEST(Labels, AnObjectGetsItsClassThoughAFifthOfTheBoxesAreWrong) {
  const TempFolder folder;
  const SyntheticRecording recording({.scene = "wall", .frames = 40, .width = 320});
  write_tum_folder(folder / "in", recording);
  RunRequest request{.dataset = folder / "in", .output = folder / "out"};
  request.options.set("preprocess.max_pixels", "20000");  // So that the boxes have to be scaled.
  run(request);
  request.options.set("labels.detections", folder.write("boxes.txt", poster_detections(recording)).string());
  run(request);
  EXPECT_EQ(stages_that_ran(request.output), "export");

  const Points points = read_ply_cloud(request.output / "surfels.ply").points;
  const std::vector<int> labels = labels_in(request.output / "surfels.ply", points.size());
  Eigen::Matrix2d counts = Eigen::Matrix2d::Zero();  // On the poster or not, by labelled as it or not.
  for (size_t i = 0; i < points.size(); ++i) counts(kPoster.contains(points[i]), labels[i] == 1) += 1;
  EXPECT_GT(counts(1, 1), 0.95 * counts.row(1).sum());
  EXPECT_LT(counts(0, 1), 0.1 * counts(1, 1));
  const ClassCount poster = read_record<std::vector<ClassCount>>(request.output / "labels.json").at(1);
  EXPECT_EQ(poster.name, "wall poster");
  EXPECT_EQ(poster.surfels, counts.col(1).sum());

  request.options.set("submaps.frames", "10");
  run(request);
  const std::string unweighted = hash_file(request.output / "stages/refine/graph.g2o");
  request.options.set("labels.mismatch_weight", "0.1");
  run(request);
  EXPECT_NE(hash_file(request.output / "stages/refine/graph.g2o"), unweighted);
}

TEST(Labels, PairsWhoseClassesDifferCountForLess) {
  Cloud target;
  for (int i = 0; i < 1600; ++i) {
    const auto [row, column] = std::div(i, 40);
    target.points.emplace_back(0.05F * column, 0.05F * row, 1);
    target.normals.emplace_back(0, 0, -1);
    target.labels.push_back(0);
  }
  Cloud source = target;  // Something else now covers most of it.
  for (int i = 0; i < 1600; ++i) {
    source.labels[i] = i % 3;
    if (i % 3 != 0) source.points[i].z() -= 0.01F;
  }
  const auto shift = [&](float weight) {
    source.mismatch_weight = weight;
    return run_icp({source, 0.02}, {target, 0.02}, Pose::Identity(), 20)
        .target_from_source.translation()
        .norm();
  };
  EXPECT_GT(shift(1), 0.006);
  EXPECT_LT(shift(0.01F), 0.001);
}

TEST(Labels, BoxesFollowColourIntoTheDepthCamera) {
  const Camera depth{640, 480, 500, 500, 319.5, 239.5};
  const Eigen::AlignedBox2f box(Eigen::Vector2f(639.5, 479.5), Eigen::Vector2f(839.5, 579.5));
  const Eigen::AlignedBox2f resized(Eigen::Vector2f(159.5, 119.5), Eigen::Vector2f(209.5, 144.5));
  const Eigen::AlignedBox2f remapped(Eigen::Vector2f(159.5, 119.5), Eigen::Vector2f(184.5, 132));
  EXPECT_TRUE(Rectifier({depth}, {}).box_in(depth.halved(), box, {1280, 960}).isApprox(resized));
  EXPECT_TRUE(Rectifier({.depth = depth, .colours = {{{1280, 960, 2000, 2000, 639.5, 479.5}}}}, {})
                  .box_in(depth.halved(), box, {1280, 960})
                  .isApprox(remapped));
}

TEST(DetectionsFile, TakesNumbersOrNamesAsSpreadsheetsSaveThem) {
  const TempFolder folder;
  const DetectionsFile numbered =
      read_detections(folder.write("a", "2 1 2 30 40 56 0.5\n1.01 1 2 3 4 7.0 1\n"));
  const DetectionsByFrame frames = numbered.of_frames({1, 1.5, 2});
  EXPECT_EQ(frames[0].at(0).label, 7);
  EXPECT_TRUE(frames[1].empty());
  EXPECT_EQ(frames[2].at(0).box.max(), Eigen::Vector2f(30, 40));
  const DetectionsFile named = read_detections(folder.write(
      "b",
      "\xEF\xBB\xBFtime;x0;y0;x1;y1;class;score\r\n1;1;2;3;4;\"potted plant\";1\r\n1;1;2;3;4;cup;1\r\n"));
  EXPECT_EQ(named.names, (std::map<int, std::string>{{0, "cup"}, {1, "potted plant"}}));
}

TEST(DetectionsFile, MistakesAreNamed) {
  const TempFolder folder;
  for (const auto& [text, cause] : {std::pair("# nothing\n", "a: holds no detections"),
                                    {"1 2 3 4 5 cup\n", "a: line 1: expected"},
                                    {"1,5;2;3;4;5;cup;0,5\n", "its first is 1.5"},
                                    {"1 20 30 4 5 cup 1\n", "not its size"},
                                    {"1 2 3 4 5 0.9 56\n", "the score"},
                                    {"1 2 3 4 5 caf\xE9 1\n", "save the file as UTF-8"},
                                    {"1 .1 .1 .5 .5 cup 1\n", "in pixels"},
                                    {"1 2 nan 4 5 cup 1\n", "'nan' is not a usable number"},
                                    {"9 2 3 4 5 cup 1\n", "none of its timestamps"}}) {
    const fs::path file = folder.write("a", text);
    EXPECT_TRUE(rejects([&] { read_detections(file).of_frames({1, 2}); }, cause));
  }
}

}  // namespace
}  // namespace reconstruct::test
