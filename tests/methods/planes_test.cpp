#include "core/parallel.h"
#include "methods/landmarks/global_graph.h"
#include "methods/planes/landmarks.h"
#include "pipeline/stored/records.h"
#include "reconstruct/run.h"
#include "support/landmarks.h"
#include "support/program.h"
#include "tools/synth/folder.h"

namespace reconstruct::test {
namespace {

constexpr double kVoxel = 0.05;

TEST(Planes, LowerTheDriftInARoomWithoutALoop) {
  constexpr int kNodes = 14;  // Two thirds of the way round.
  const Generated scene({.width = 200});
  const auto truth = [&](int node) { return scene.recording.world_from_camera(13 * node); };
  const auto patches = parallel_map(kNodes, [&](size_t node) {
    return extract_planes({transformed(scene.surface(13 * node, 8), truth(node).inverse()), kVoxel});
  });
  const Pose drift = exp_se3((Vector6() << 0.002, -0.004, 0.003, 0.003, 0.002, 0.002).finished());
  PoseGraph graph{{truth(0)}, {}};
  std::vector<SeenPlane> seen;
  for (int node = 0; node < kNodes; ++node) {
    for (const PlanePatch& patch : patches[node]) seen.push_back({node, patch});
    if (node == 0) continue;
    graph.edges.push_back(
        {node - 1, node, truth(node - 1).inverse() * truth(node) * drift, 1e9 * Matrix6::Identity()});
    graph.world_from_node.push_back(graph.world_from_node.back() * graph.edges.back().source_from_target);
  }
  const auto error = [&] {
    return displacement(truth(kNodes - 1).inverse() * graph.world_from_node.back(), 1);
  };
  const double before = error();
  const PoseGraph drifted = graph;
  Landmarks landmarks;
  apply_planes(seen, kVoxel, graph, &landmarks);
  EXPECT_LT(error(), before / 2);
  EXPECT_TRUE(
      poses_near(solved_with(landmarks, drifted)[kNodes - 1], graph.world_from_node.back(), before / 20));
}

TEST(PointsAndLines, LowerTheDriftOfTheWholeGraph) {
  constexpr int kNodes = 20;
  constexpr int kStep = 4;
  const Generated scene({.width = 320});
  const Frames frames(scene.sensor, kNodes, [&](int node, WithColour) { return scene.frame(kStep * node); });
  const Pose drift = exp_se3((Vector6() << 0.001, -0.002, 0.001, 0.001, 0.001, 0.001).finished());
  std::vector<TrackedFrame> steps{{TrackingStatus::kStart}};
  for (int node = 1; node < kNodes; ++node)
    steps.push_back({TrackingStatus::kTracked, node - 1,
                     scene.target_from_source(kStep * (node - 1), kStep * node) * drift,
                     1e9 * Matrix6::Identity()});
  const Odometry odometry(steps);
  const auto error = [&](const PoseGraph& graph) {
    return displacement(scene.target_from_source(kStep * (kNodes - 1), 0) * graph.world_from_node.back(), 1);
  };
  PoseGraph graph = odometry.graph();
  EXPECT_GT(apply_landmarks({"points", "lines"}, frames, odometry, graph), 50);
  EXPECT_LT(error(graph), error(odometry.graph()) / 2);
}

/// A wall at z = 2, and from x = 0 on a board 4 cm in front of it.
IndexedCloud wall_and_board(float from_x, float to_x) {
  std::mt19937 random(1);
  Cloud cloud;
  for (int i = 0; i < 10000; ++i) {
    const Eigen::Vector3f place = random_pose(random, 1, 0).translation().cast<float>();
    if (place.x() < from_x || place.x() > to_x) continue;
    cloud.points.emplace_back(place.x(), place.y(), (place.x() < 0 ? 2 : 1.96F) + 0.003F * place.z());
    cloud.normals.emplace_back(0, 0, -1);
  }
  return {cloud, kVoxel};
}

TEST(Planes, TwoNearbyParallelOnesStayTwo) {
  const std::array views{wall_and_board(-1, -0.1), wall_and_board(-1, 1), wall_and_board(0.1, 1),
                         wall_and_board(-0.6, 0.6)};
  const Pose drift(Eigen::Translation3d(0, 0, 0.008));
  PoseGraph graph{{Pose::Identity()}, {}};
  std::vector<SeenPlane> seen;
  for (int node = 0; node < 4; ++node) {
    for (const PlanePatch& patch : extract_planes(views[node])) seen.push_back({node, patch});
    if (node == 0) continue;
    graph.edges.push_back({node - 1, node, drift, 1e8 * Matrix6::Identity()});
    graph.world_from_node.push_back(graph.world_from_node.back() * drift);
  }
  const std::vector<PlaneLandmark> planes = apply_planes(seen, kVoxel, graph);
  ASSERT_EQ(planes.size(), 2);
  EXPECT_NEAR(planes[0].centre.z(), 2, 0.002);
  EXPECT_NEAR(planes[1].centre.z(), 1.96, 0.002);
  EXPECT_EQ(planes[0].keyframes, (std::vector{0, 1, 3}));
  EXPECT_LT(planes[1].normal.z(), -0.999);
}

TEST(Planes, ARunWritesTheFloorAndWithdrawsItAgain) {
  const TempFolder folder;
  write_tum_folder(folder / "in", SyntheticRecording({.frames = 50, .width = 200}));
  RunRequest request{.dataset = folder / "in", .output = folder / "out"};
  request.options.set("optimize.planes", "true");
  EXPECT_LT(run(request).stages.back().ate.value(), 0.01);
  const auto planes = read_record<std::vector<PlaneLandmark>>(request.output / "planes.json");
  EXPECT_TRUE(std::any_of(planes.begin(), planes.end(), [](const PlaneLandmark& plane) {
    return plane.keyframes.size() > 2 && plane.normal.y() < -0.9 &&
           std::abs(plane.normal.dot(plane.centre) + 1.4) < 0.02;
  }));
  request.options = {};
  run(request);
  EXPECT_EQ(stages_that_ran(request.output), "optimize refine export");
  EXPECT_FALSE(fs::exists(request.output / "planes.json"));
}

}  // namespace
}  // namespace reconstruct::test
