#pragma once

#include <map>

#include "core/normal_equations.h"
#include "core/pose_graph.h"

namespace reconstruct {

/// One Gauss-Newton step for all poses of a graph, from systems on pairs of them.
class JointSystem {
 public:
  explicit JointSystem(const PoseGraph& graph);

  /// `system` is linearised at the graph's target_from_source.
  void add(int source, int target, const NormalEquations& system);

  /// Scales their information by `weight`.
  void add_edges(const std::vector<PoseEdge>& edges, double weight);

  /// The poses after `length` times the step. The lowest node of each component stays fixed.
  std::vector<Pose> solve(double length = 1) const;

 private:
  const PoseGraph& graph_;
  std::map<std::pair<int, int>, Matrix6> blocks_;  ///< The lower triangle.
  Eigen::VectorXd gradient_;
};

}  // namespace reconstruct
