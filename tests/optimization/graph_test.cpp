#include "core/pose_graph.h"
#include "optimization/cycles.h"
#include "optimization/joint_system.h"
#include "optimization/line_process.h"
#include "optimization/outvoting.h"
#include "optimization/solver.h"
#include "support/support.h"

namespace reconstruct::test {
namespace {

constexpr int kLap = 30;

Pose on_helix(int node) {
  return exp_se3(node * 360 * kDegree / kLap * (Vector6() << 3, 0, 0.05, 0, 0, 1).finished());
}

/// Four laps, each node tied to the one below, starting from drifted odometry.
PoseGraph helix(double noise, int false_loops) {
  std::mt19937 random(7);
  const Matrix6 information = 1e4 * Matrix6::Identity();
  const auto measured = [&](int source, int target) {
    return on_helix(source).inverse() * on_helix(target) * random_pose(random, noise, noise);
  };
  PoseGraph graph{{Pose::Identity()}, {}};
  for (int node = 1; node < 4 * kLap; ++node) {
    graph.edges.push_back({node - 1, node, measured(node - 1, node), information});
    graph.world_from_node.push_back(graph.world_from_node.back() * graph.edges.back().source_from_target);
    if (node >= kLap)
      graph.edges.push_back({node - kLap, node, measured(node - kLap, node), information, true});
  }
  for (int i = 0; i < false_loops; ++i)
    graph.edges.push_back({3 * i, 119 - 2 * i, random_pose(random, 1, 1), information, true});
  return graph;
}

TEST(LineProcess, ReachesTheLeastSquaresOptimumWithAndWithoutFalseLoops) {
  PoseGraph optimum = helix(0.005, 0);
  solve_graph(optimum, std::vector(optimum.edges.size(), kTrusted), 100);
  for (const int false_loops : {0, 15}) {
    const PoseGraph graph = helix(0.005, false_loops);
    for (const GraphSolution& solution : {optimize_graph(graph), optimize_graph(graph, 0.05)}) {
      EXPECT_EQ(solution.graph.edges.size(), optimum.edges.size());
      EXPECT_TRUE(poses_near(solution.graph.world_from_node[100], optimum.world_from_node[100], 1e-4));
    }
  }
}

TEST(LineProcess, LoopsOutvoteADoubtfulStepThatSlippedAndNoOther) {
  constexpr size_t kSlip = 14;
  PoseGraph graph = helix(0.0005, 0);
  graph.world_from_node.resize(kLap + 3);
  std::erase_if(graph.edges, [&](const PoseEdge& edge) { return edge.target >= kLap + 3; });
  for (PoseEdge& edge : graph.edges) edge.information *= 1e4;
  std::vector<size_t> outvoted;
  optimize_with_doubts(graph, 0.01, {5, kSlip}, &outvoted);
  EXPECT_TRUE(outvoted.empty());

  graph.edges[kSlip].source_from_target.translation().x() += 0.4;
  const auto pose_after_slip = [&](const std::vector<size_t>& doubtful) {
    return optimize_with_doubts(graph, 0.01, doubtful, &outvoted).graph.target_from_source(0, 20);
  };
  EXPECT_FALSE(poses_near(pose_after_slip({}), on_helix(20), 0.05));
  EXPECT_TRUE(poses_near(pose_after_slip({kSlip}), on_helix(20), 0.05));
  EXPECT_EQ(outvoted, std::vector{kSlip});
}

TEST(LineProcess, LoopsThatCopyATrueMotionFailTheirCyclesAndLeaveLooseWeightsUnbent) {
  PoseGraph clean = helix(0.002, 0);
  for (PoseEdge& edge : clean.edges) edge.information = Matrix6::Identity();
  const PoseGraph optimum = optimize_graph(clean).graph;
  for (int seed = 0; seed < 5; ++seed) {
    std::mt19937 random(seed);
    PoseGraph graph = clean;
    for (int i = 0; i < 9; ++i) {
      PoseEdge copy = clean.edges.back();
      copy.source = random() % kLap;
      copy.target = copy.source + kLap + 2 + random() % (2 * kLap - 2);
      graph.edges.push_back(copy);
    }
    const std::vector<CycleVerdict> verdicts = check_cycles(graph);
    for (size_t i = 0; i < verdicts.size(); ++i)
      EXPECT_EQ(verdicts[i] == CycleVerdict::kSupported, i < clean.edges.size()) << seed << " " << i;
    EXPECT_TRUE(
        poses_near(optimize_graph(graph).graph.world_from_node[100], optimum.world_from_node[100], 1e-3));
  }
}

TEST(JointSystem, AnEdgesSurpriseIsWhatItAddsToTheLeastCost) {
  PoseGraph graph = helix(0, 0);
  const PoseEdge extra{5, 80, on_helix(5).inverse() * on_helix(80) * Eigen::Translation3d(0.01, 0, 0.02),
                       1e4 * Matrix6::Identity()};
  JointSystem system(graph);
  system.add_edges(graph.edges, 1);
  const double negative_log_likelihood = system.squared_mahalanobis({extra}).front();
  graph.edges.push_back(extra);
  solve_graph(graph, std::vector(graph.edges.size(), kTrusted), 50);
  const std::vector<double> errors = squared_errors(graph);
  EXPECT_NEAR(negative_log_likelihood / std::accumulate(errors.begin(), errors.end(), 0.0), 1, 0.02);
}

TEST(LineProcess, TheWeightMinimisesItsCost) {
  const auto cost = [](double l) { return l * 3 + 2 * std::pow(std::sqrt(l) - 1, 2); };
  const double best = line_process_weight(3, 2);
  EXPECT_LT(cost(best), std::min(cost(best - 1e-3), cost(best + 1e-3)));
}

TEST(Solver, SquaredErrorUsesTheWholeInformationMatrix) {
  std::mt19937 random(1);
  const Matrix6 root = adjoint(random_pose(random, 2, 1));
  const Pose error = random_pose(random, 1e-4, 1e-4);
  const Pose source = random_pose(random, 1, 1);
  const Pose measured = random_pose(random, 1, 1);
  const PoseGraph graph{{source, source * measured * error}, {{0, 1, measured, root.transpose() * root}}};
  EXPECT_NEAR(squared_errors(graph)[0] / (root * log_se3(error)).squaredNorm(), 1, 1e-3);
}

TEST(JointSystem, ConvergesQuadraticallyWhichOnlyTheRightJacobianDoes) {
  PoseGraph graph = helix(0, 0);
  std::mt19937 random(2);
  for (size_t node = 1; node < graph.world_from_node.size(); ++node)
    graph.world_from_node[node] = on_helix(node) * random_pose(random, 1e-3, 1e-3);
  JointSystem system(graph);
  system.add_edges(graph.edges, 1e6);
  const std::vector<Pose> poses = system.solve();
  for (size_t node = 0; node < poses.size(); ++node)
    EXPECT_TRUE(poses_near(poses[node], on_helix(node), 1e-4));
}

TEST(JointSystem, CorrelatedNoiseHasTheInverseOfTheHessianAsItsCovariance) {
  const PoseGraph graph = helix(0, 0);
  JointSystem system(graph);
  system.add_edges(graph.edges, 1);
  const Eigen::MatrixXd identity =
      Eigen::MatrixXd::Identity(system.gradient().size(), system.gradient().size());
  const Eigen::MatrixXd root = system.correlated(identity).value().bottomRows(6);
  const Matrix6 covariance = system.inverse_times(identity.rightCols(6), 0).value().bottomRows(6);
  EXPECT_TRUE(covariance.isApprox(root.lazyProduct(root.transpose()), 1e-6));
}

TEST(Components, LoopsPlaceASegmentAndOutvoteAFalseOne) {
  PoseGraph graph = helix(0, 1);
  std::rotate(graph.edges.begin(), graph.edges.end() - 1, graph.edges.end());
  std::erase_if(graph.edges, [](const PoseEdge& edge) { return edge.target == 60 && !edge.is_loop; });
  for (int node = 60; node < 4 * kLap; ++node)
    graph.world_from_node[node] = on_helix(60).inverse() * on_helix(node);
  place_segments(graph);
  EXPECT_TRUE(poses_near(graph.world_from_node[90], on_helix(90), 1e-6));
  std::erase_if(graph.edges, [](const PoseEdge& edge) { return edge.is_loop; });
  EXPECT_EQ(component_roots(graph)[90], 60);
}

}  // namespace
}  // namespace reconstruct::test
