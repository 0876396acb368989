#include "optimization/joint_system.h"

#include <Eigen/SparseCholesky>

#include "core/pose_graph.h"

namespace reconstruct {

JointSystem::JointSystem(const PoseGraph& graph)
    : graph_(graph), gradient_(Eigen::VectorXd::Zero(6 * std::ssize(graph.world_from_node))) {}

void JointSystem::add(int source, int target, const NormalEquations& system) {
  // Each node moves as world_from_node·exp(δ), so the pair's twist is ξ =
  // adjoint(target_from_source)·δ_source − δ_target.
  const std::array<std::pair<int, Matrix6>, 2> jacobians{
      {{source, adjoint(graph_.target_from_source(target, source))}, {target, -Matrix6::Identity()}}};
  for (const auto& [row, left] : jacobians) {
    gradient_.segment<6>(6L * row) += left.transpose() * system.gradient;
    for (const auto& [column, right] : jacobians) {
      if (column <= row)
        blocks_.try_emplace({row, column}, Matrix6::Zero()).first->second +=
            left.transpose() * system.hessian * right;
    }
  }
}

// Each residual is log(target_from_source · the measured source_from_target).
void JointSystem::add_edges(const std::vector<PoseEdge>& edges, double weight) {
  for (const PoseEdge& edge : edges) {
    const Vector6 error =
        log_se3(graph_.target_from_source(edge.target, edge.source) * edge.source_from_target);
    add(edge.source, edge.target, {weight * edge.information, weight * edge.information * error});
  }
}

std::vector<Pose> JointSystem::solve(double length) const {
  constexpr double kDamping = 1;
  constexpr double kFixed = 1e20;
  const std::vector<int> roots = component_roots(graph_);
  std::vector<Eigen::Triplet<double>> entries;
  for (const auto& [position, block] : blocks_) {
    for (int i = 0; i < 36; ++i)
      entries.emplace_back(6 * position.first + i / 6, 6 * position.second + i % 6, block(i / 6, i % 6));
  }
  for (int i = 0; i < gradient_.size(); ++i)
    entries.emplace_back(i, i, roots[i / 6] == i / 6 ? kFixed : kDamping);
  Eigen::SparseMatrix<double> hessian(gradient_.size(), gradient_.size());
  hessian.setFromTriplets(entries.begin(), entries.end());
  const Eigen::VectorXd step =
      Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>, Eigen::Lower>(hessian).solve(-length * gradient_);

  std::vector<Pose> poses = graph_.world_from_node;
  for (int i = 0; i < std::ssize(poses); ++i)
    poses[i] = orthonormalised(poses[i] * exp_se3(step.segment<6>(6L * i)));
  return poses;
}

}  // namespace reconstruct
