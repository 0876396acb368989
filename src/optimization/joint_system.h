#pragma once

#include <Eigen/SparseCore>
#include <map>

#include "core/descent.h"
#include "core/normal_equations.h"
#include "core/pose_graph.h"

namespace reconstruct {

/// The residual of an edge at the graph's poses, as a twist in the frame of the edge's target.
Vector6 edge_error(const PoseGraph& graph, const PoseEdge& edge);

/// One Gauss-Newton step for all poses of a graph, from systems on pairs of them.
class JointSystem {
 public:
  explicit JointSystem(const PoseGraph& graph);

  /// `system` is linearised at the graph's target_from_source.
  void add(int source, int target, const NormalEquations& system);

  /// Scales their information by `weight`.
  void add_edges(const std::vector<PoseEdge>& edges, double weight);

  /// The poses after `length` times the step, with the diagonal raised by a share `damping`. The lowest node
  /// of each component stays fixed. Nothing if the system is not positive definite.
  std::optional<Proposal<std::vector<Pose>>> propose(double damping, double length) const;

  /// The undamped step; the graph's own poses where there is none.
  std::vector<Pose> solve(double length = 1) const;

  /// The squared Mahalanobis distance of each further edge, under its own covariance plus that of the poses
  /// at its ends. It is what the edge would add to the minimal cost.
  std::vector<double> squared_mahalanobis(const std::vector<PoseEdge>& edges) const;

 private:
  Eigen::SparseMatrix<double> hessian(double damping, double least) const;

  const PoseGraph& graph_;
  std::map<std::pair<int, int>, Matrix6> blocks_;  ///< The lower triangle.
  Eigen::VectorXd gradient_;
};

}  // namespace reconstruct
