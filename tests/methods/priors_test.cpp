#include <fmt/core.h>

#include "core/pose_graph.h"
#include "io/results/trajectory_file.h"
#include "io/side_inputs/colmap.h"
#include "io/side_inputs/priors_file.h"
#include "methods/priors/apply_priors.h"
#include "pipeline/stored/records.h"
#include "reconstruct/run.h"
#include "support/landmarks.h"
#include "support/program.h"
#include "tools/eval/trajectory_error.h"
#include "tools/synth/folder.h"

namespace reconstruct::test {
namespace {

constexpr double kScale = 3.7;

/// As structure from motion would give it: in another frame and unit, and a little off.
Pose as_prior(const Pose& truth, std::mt19937& random) {
  Pose pose = exp_se3(Vector6::LinSpaced(-2, 1)) * truth * random_pose(random, 0.002, 0.0005);
  pose.translation() /= kScale;
  return pose;
}

Pose on_path(int node) { return exp_se3(node * (Vector6() << 0.01, 0, 0.1, 0, 0.005, 0).finished()); }

TEST(Priors, HalveTheDriftOfACorridorAndGiveTheScale) {
  const TempFolder folder;
  const SyntheticRecording recording({.scene = "corridor", .frames = 400, .width = 128});
  write_tum_folder(folder / "in", recording);
  std::mt19937 random(1);
  Trajectory priors;
  for (int frame = 0; frame < 400; frame += 20)
    priors.push_back({SyntheticRecording::time(frame), as_prior(recording.world_from_camera(frame), random)});
  for (const int wrong : {5, 13}) priors[wrong].world_from_camera.translation().x() += 0.3;
  write_tum_trajectory(folder / "priors.txt", priors);

  RunRequest request{.dataset = folder / "in", .output = folder / "out", .until = "refine"};
  request.options.set("input.intrinsics", "105,105,66.5,47.5");  // Three pixels off, which bends the path.
  request.options.set("calibration.sensor", "false");
  const RunResult without = run(request);
  request.options.set("priors.path", (folder / "priors.txt").string());
  const RunResult with = run(request);
  EXPECT_EQ(stages_that_ran(request.output), "optimize refine");
  for (const int stage : {4, 5})
    EXPECT_LT(with.stages[stage].ate.value(), without.stages[stage].ate.value() / 2);
  const auto fit = read_record<PriorFit>(request.output / "stages/refine/priors.json");
  EXPECT_NEAR(fit.metres_per_unit / kScale, 1, 0.01);
  EXPECT_EQ(fit.rejected, (std::vector{100, 260}));
  EXPECT_TRUE(contains(with.warnings.back(), "2 of 20 priors"));

  priors.pop_back();
  write_tum_trajectory(folder / "priors.txt", priors);
  request.until = "optimize";
  EXPECT_FALSE(run(request).stages.back().cached);
}

TEST(Priors, JoinSegmentsAndDoNotSpoilGoodOdometry) {
  std::mt19937 random(2);
  PoseGraph graph;
  std::vector<PosePrior> priors;
  for (int node = 0; node < 60; ++node) {
    graph.world_from_node.push_back(on_path(node % 30));
    if (node % 30 > 0) graph.edges.push_back({node - 1, node, on_path(1), 1e9 * Matrix6::Identity()});
    if (node % 2 == 0) priors.push_back({node, on_path(1), as_prior(on_path(node + 1), random)});
  }
  Landmarks landmarks;
  const PriorFit fit = apply_priors(priors, 2, graph, &landmarks).value();
  PoseGraph astray = graph;
  for (int node = 30; node < 60; ++node) astray.world_from_node[node].translation().x() += 0.05;
  EXPECT_TRUE(poses_near(solved_with(landmarks, astray)[59], graph.world_from_node[59], 5e-4));
  EXPECT_EQ(component_roots(graph).back(), 0);
  EXPECT_TRUE(poses_near(graph.world_from_node[29], on_path(29), 0.001));
  EXPECT_TRUE(poses_near(graph.world_from_node[59], on_path(59), 0.005));
  EXPECT_TRUE(poses_near(fit.world_from_priors * priors[9].scaled(fit.metres_per_unit), on_path(19), 0.005));

  for (PosePrior& prior : priors) prior.given = random_pose(random, 1, 1);
  EXPECT_FALSE(apply_priors(priors, 2, graph));
}

TEST(Priors, ABentModelDoesNotTearTheSurfacesApart) {
  const auto circling = [](int node, double turn) {
    return exp_se3(node * (Vector6() << 0, 0, 0.2, 0, turn, 0).finished());
  };
  // Of surfaces 2 m away, where a turn moves points twice as far as a shift.
  const Matrix6 information = 1e7 * (Vector6() << 1, 1, 1, 4, 4, 4).finished().asDiagonal();
  PoseGraph graph;
  std::vector<PosePrior> priors;
  for (int node = 0; node < 20; ++node) {
    graph.world_from_node.push_back(circling(node, 0.05));
    if (node > 0) graph.edges.push_back({node - 1, node, circling(1, 0.05), information});
    priors.push_back({node, Pose::Identity(), circling(node, 0.15)});
  }
  EXPECT_GT(apply_priors(priors, 2, graph).value().misfit, 0.1);
  EXPECT_TRUE(poses_near(graph.world_from_node.back(), circling(19, 0.05), 0.02));
}

class PriorFiles : public testing::Test {
 protected:
  /// Three images whose cameras stand at x = 1, 2 and 3, turned half round about z.
  static std::string binary_model() {
    std::string bytes;
    const auto put = [&](auto value) { bytes += bytes_of(&value); };
    put(uint64_t{3});
    for (const uint32_t id : {3, 1, 2}) {
      put(id);
      put(std::array<double, 7>{0, 0, 0, 1, 1.0 * id, 0, 0});
      put(uint32_t{1});
      bytes += fmt::format("frame {}.jpg", id) + '\0';
      put(uint64_t{1});
      put(std::array<double, 3>{});
    }
    return bytes;
  }

  void expect_refused(const fs::path& path, std::string_view cause) const {
    EXPECT_TRUE(rejects([&] { read_priors(path, dataset_); }, cause));
  }

  TempFolder folder_;
  Dataset dataset_{.frames = {{10, "rgb/frame 1.png"},
                              {20, "rgb/frame 2.png"},
                              {30, "rgb/frame 3.png"},
                              {40, "rgb/frame 4.png"}}};
};

TEST_F(PriorFiles, TextBinaryAndTumGiveTheSamePoses) {
  folder_.write("binary/sparse/0/images.bin", binary_model());
  folder_.write(
      "text/images.txt",
      "\xEF\xBB\xBF# Image list\r\n3 0 0 0 1 3 0 0 1 rgb\\FRAME 3.jpg\r\n1 2 -1 3 4 7 5 6 -1 7 8 9\r\n"
      "1 0 0 0 1 1 0 0 1 frame 1.jpg\r\n\r\n2 0 0 0 1 2 0 0 1 rgb/frame 2.png\r\n\r\n9 1 0 0 0 0 0 0 1 "
      "other.png\r\n");
  folder_.write(
      "tum.csv",
      "t,x,y,z,qx,qy,qz,qw\n10.01,1,0,0,0,0,1,0\n20,2,0,0,0,0,1,0\n20.015,9,0,0,0,0,1,0\n30,3,0,0,0,0,1,0\n");
  for (const char* name : {"binary", "binary/sparse/0/images.bin", "text", "tum.csv"}) {
    const Trajectory priors = read_priors(folder_ / name, dataset_);
    ASSERT_EQ(times_of(priors), (std::vector<double>{10, 20, 30})) << name;
    EXPECT_TRUE(poses_near(priors[1].world_from_camera, make_pose({2, 0, 0}, {0, 0, 0, 1}), 1e-9)) << name;
  }
}

TEST_F(PriorFiles, OfARigTheCameraOfTheColourFolderCounts) {
  std::string rig;
  for (int i = 1; i <= 3; ++i)
    rig += fmt::format(
        "{0} 1 0 0 0 9 0 0 1 infrared/frame {0}.png\n\n1{0} 1 0 0 0 -{0} 0 0 2 rgb/frame {0}.png\n\n", i);
  const Trajectory priors = read_priors(folder_.write("images.txt", rig), dataset_);
  ASSERT_EQ(priors.size(), 3);
  EXPECT_EQ(priors[2].world_from_camera.translation().x(), 3);
}

TEST_F(PriorFiles, MistakesAreNamed) {
  expect_refused(folder_.path(), "is not a COLMAP model");
  expect_refused(folder_ / "missing", "missing: cannot be read");
  expect_refused(folder_.write("images.txt", "1 2 0 0 0 0 0 0 1 a.png\n"), "images.txt: line 1: QW");
  expect_refused(folder_.write("images.txt", "1 1 0 0 0 0 0 0 1 a.png\n"),
                 "it has 'a.png', and the dataset 'frame 1.png'");
  expect_refused(
      folder_.write("images.txt", "1 1 0 0 0 0 0 0 1 a/frame 1.png\n\n2 1 0 0 0 0 0 0 1 a/frame 1.jpg\n"),
      "two images named like");
  expect_refused(folder_.write("a.txt", "1 0 0 0 0 0 0 1\n"), "0 of its 1 poses");
  const std::string whole = binary_model();
  for (size_t size = 0; size < whole.size(); size += 7)
    expect_refused(folder_.write("images.bin", whole.substr(0, size)), "cut short");
}

}  // namespace
}  // namespace reconstruct::test
