#include "optimization/joint_system.h"

#include <Eigen/Cholesky>
#include <Eigen/LU>
#include <Eigen/SparseCholesky>

#include "core/parallel.h"
#include "core/pose_graph.h"

namespace reconstruct {

using SparseFactors = Eigen::SimplicialLLT<Eigen::SparseMatrix<double>, Eigen::Lower>;

Vector6 edge_error(const PoseGraph& graph, const PoseEdge& edge) {
  return log_se3(graph.target_from_source(edge.target, edge.source) * edge.source_from_target);
}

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

void JointSystem::add_edges(const std::vector<PoseEdge>& edges, double weight) {
  for (const PoseEdge& edge : edges)
    add(edge.source, edge.target,
        {weight * edge.information, weight * edge.information * edge_error(graph_, edge)});
}

Eigen::SparseMatrix<double> JointSystem::hessian(double damping, double least) const {
  constexpr double kFixed = 1e20;
  const std::vector<int> roots = component_roots(graph_);
  std::vector<Eigen::Triplet<double>> entries;
  for (const auto& [position, block] : blocks_) {
    for (int i = 0; i < 36; ++i) {
      const int row = 6 * position.first + i / 6;
      const int column = 6 * position.second + i % 6;
      entries.emplace_back(row, column, block(i / 6, i % 6) * (row == column ? 1 + damping : 1));
    }
  }
  for (int i = 0; i < gradient_.size(); ++i)
    entries.emplace_back(i, i, roots[i / 6] == i / 6 ? kFixed : least);
  Eigen::SparseMatrix<double> matrix(gradient_.size(), gradient_.size());
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

std::optional<Proposal<std::vector<Pose>>> JointSystem::propose(double damping, double length) const {
  const SparseFactors factors(hessian(damping, 1));
  if (factors.info() != Eigen::Success) return std::nullopt;
  const Eigen::VectorXd step = factors.solve(-gradient_);
  if (!step.allFinite()) return std::nullopt;
  Proposal<std::vector<Pose>> proposal{graph_.world_from_node, -step.dot(gradient_)};
  for (int i = 0; Pose & pose : proposal.state)
    pose = orthonormalised(pose * exp_se3(length * step.segment<6>(6L * i++)));
  return proposal;
}

std::vector<Pose> JointSystem::solve(double length) const {
  const auto proposal = propose(0, length);
  return proposal ? proposal->state : graph_.world_from_node;
}

// rᵀ(Ω⁻¹ + J·H⁻¹·Jᵀ)⁻¹r
std::vector<double> JointSystem::squared_mahalanobis(const std::vector<PoseEdge>& edges) const {
  constexpr double kNextToNothing = 1e-9;
  const SparseFactors factors(hessian(0, kNextToNothing));
  return parallel_map(edges.size(), [&](size_t i) -> double {
    const PoseEdge& edge = edges[i];
    if (factors.info() != Eigen::Success) return INFINITY;
    Eigen::MatrixXd root = Eigen::MatrixXd::Zero(gradient_.size(), 6);
    root.middleRows<6>(6L * edge.source) +=
        adjoint(graph_.target_from_source(edge.target, edge.source)).transpose();
    root.middleRows<6>(6L * edge.target) -= Matrix6::Identity();
    root = factors.permutationP() * root;
    factors.matrixL().solveInPlace(root);
    const Matrix6 covariance =
        (edge.information + kNextToNothing * Matrix6::Identity()).inverse() + root.transpose() * root;
    const Vector6 error = edge_error(graph_, edge);
    return error.dot(covariance.ldlt().solve(error));
  });
}

}  // namespace reconstruct
