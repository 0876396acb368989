#pragma once

#include <Eigen/SparseCore>
#include <map>
#include <optional>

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

  /// The poses after `length` times the step, or the graph's own where there is none. The lowest node of each
  /// component stays fixed.
  std::vector<Pose> solve(double length = 1) const;

  /// The squared Mahalanobis distance of each further edge, under its own covariance plus that of the poses
  /// at its ends. It is what the edge would add to the minimal cost.
  std::vector<double> squared_mahalanobis(const std::vector<PoseEdge>& edges) const;

  /// The derivatives of a pair's twist by the steps of its two nodes, each beside its node.
  std::array<std::pair<int, Matrix6>, 2> jacobians(int source, int target) const;
  const Eigen::VectorXd& gradient() const { return gradient_; }
  /// H⁻¹ times some columns, with the diagonal of the Hessian H raised by a share `damping`. Nothing if H is
  /// not positive definite.
  std::optional<Eigen::MatrixXd> inverse_times(const Eigen::MatrixXd& columns, double damping) const;
  /// Turns columns of independent standard normal values into steps whose covariance is H⁻¹.
  std::optional<Eigen::MatrixXd> correlated(Eigen::MatrixXd noise) const;
  std::vector<Pose> moved_by(const Eigen::VectorXd& step) const;

 private:
  Eigen::SparseMatrix<double> hessian(double damping, double least) const;

  const PoseGraph& graph_;
  std::map<std::pair<int, int>, Matrix6> blocks_;  ///< The lower triangle.
  Eigen::VectorXd gradient_;
};

}  // namespace reconstruct
