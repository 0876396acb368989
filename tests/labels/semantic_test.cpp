#include <fmt/core.h>

#include "core/statistics.h"
#include "io/results/ply.h"
#include "labels/fitting.h"
#include "pipeline/stored/semantic_file.h"
#include "reconstruct/run.h"
#include "support/program.h"
#include "tools/synth/folder.h"

namespace reconstruct::test {
namespace {

/// Over the classes that occur in truth. No label counts as wrong.
double mean_iou(const std::vector<int>& truth, const std::vector<int>& found) {
  std::map<int, std::array<double, 2>> counts;  // Both, either.
  for (size_t i = 0; i < truth.size(); ++i) {
    counts[truth[i]][0] += truth[i] == found[i] ? 1 : 0;
    counts[truth[i]][1] += 1;
    counts[found[i]][1] += truth[i] == found[i] ? 0 : 1;
  }
  std::vector<double> scores;
  for (const auto& [label, count] : counts) {
    if (std::ranges::count(truth, label) > 0) scores.push_back(count[0] / count[1]);
  }
  return mean(scores);
}

TEST(SemanticMap, OfARoomWithAFifthOfTheLabelsWrongBeatsTheVotesInATwentiethOfTheBytes) {
  const TempFolder folder;
  const SyntheticRecording take({.frames = 100, .width = 320, .wrong_labels = 0.2});
  write_tum_folder(folder / "in", take);
  RunRequest request{.dataset = folder / "in", .output = folder / "out"};
  request.options.set("labels.images", (folder / "in/labels").string());
  run(request);

  const std::vector<Surfel> surfels = decode_surfels(read_file(folder / "out/surfels.ply"), "");
  const Points points = to_cloud(surfels).points;
  std::vector<int> votes;
  for (const Surfel& surfel : surfels) votes.push_back(surfel.label);
  const std::vector<int> truth = take.true_labels(points);
  const SemanticMap map = read_semantic_map(folder / "out");
  const double of_votes = mean_iou(truth, votes);
  const double of_map = mean_iou(truth, map.labels_at(points));
  const size_t bytes = fs::file_size(folder / "out/semantic.rvm");
  fmt::print("mean IoU {:.4f} by {} votes, {:.4f} by {} bytes\n", of_votes, votes.size(), of_map, bytes);
  EXPECT_GT(of_votes, 0.8);
  EXPECT_GE(of_map, of_votes);
  EXPECT_LT(20 * bytes, surfels.size() * (sizeof(Eigen::Vector3f) + sizeof(int32_t)));

  std::vector<int> labels;
  const Mesh mesh = decode_mesh(read_file(folder / "out/mesh.ply"), "", &labels);
  fmt::print("{:.4f} on the mesh\n", mean_iou(take.true_labels(mesh.vertices), labels));
  EXPECT_GT(mean_iou(take.true_labels(mesh.vertices), labels), 0.85);

  const Eigen::Vector3f floor = mesh.vertices.at(std::ranges::find(labels, 1) - labels.begin());
  const Outcome outcome = run_program(
      {"query", folder / "out", fmt::format("{},{},{}", floor.x(), floor.y(), floor.z()), "-50", "0", "0"});
  EXPECT_TRUE(contains(outcome.out, "x,y,z,label,class,wall,floor,ceiling,"));
  EXPECT_TRUE(contains(outcome.out, ",1,floor,"));
  EXPECT_TRUE(contains(outcome.out, "\n-50,0,0,-1,,0.000,0.000,"));
  EXPECT_EQ(run_program({"query", folder / "out", "1,2"}).status, 2);
}

/// A disc of class 5 on a plane of class 2. Of its points, a fifth have the other class.
SemanticMap noisy_disc() {
  std::mt19937 random(1);
  SemanticFit fit(2);
  for (int i = 0; i < 200 * 200; ++i) {
    const auto [row, column] = std::div(i, 200);
    const Eigen::Vector3f point(0.007F * row - 0.7F, 0.007F * column - 0.7F, 0.03F);
    fit.add(point, (point.norm() < 0.45F) != (random() % 5 == 0) ? 5 : 2);
  }
  return fit.fit({{2, "plane"}, {5, "disc"}});
}

TEST(SemanticMap, IsContinuousAndKnowsHowOftenLabelsAreWrong) {
  const SemanticMap map = noisy_disc();
  Points line;
  for (int i = 0; i < 1300; ++i) line.emplace_back(0.001F * i - 0.65F, 0.1F, 0.03F);
  const Descriptors probabilities = map.probabilities_at(line);
  const std::vector<int> labels = map.labels_at(line);
  for (size_t i = 1; i < line.size(); ++i) {
    EXPECT_LT(std::abs(probabilities(i, 1) - probabilities(i - 1, 1)), 0.03);
    if (std::abs(line[i].norm() - 0.45) < 0.02) continue;
    EXPECT_EQ(labels[i], line[i].norm() < 0.45 ? 5 : 2);
  }
  EXPECT_NEAR(probabilities.col(1).segment(400, 500).mean(), 0.8, 0.05);
  EXPECT_EQ(map.labels_at({{0, 0, 2}, {NAN, 0, 0}, {1e30, 0, 0}}), std::vector(3, kNoLabel));
}

TEST(SemanticMap, ReadsBackExactlyOrIsRefused) {
  const std::string bytes = encode_semantic_map(noisy_disc());
  EXPECT_EQ(encode_semantic_map(decode_semantic_map(bytes, "map")), bytes);
  EXPECT_TRUE(
      rejects([&] { decode_semantic_map("RSM2" + bytes.substr(4), "map"); }, "map: has a newer format"));
  for (size_t size = 0; size < bytes.size(); size += 37)
    EXPECT_TRUE(rejects([&] { decode_semantic_map(bytes.substr(0, size), "map"); }, "map: "));
}

}  // namespace
}  // namespace reconstruct::test
