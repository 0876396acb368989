#include "optimization/joint_system.h"

#include <Eigen/Cholesky>
#include <Eigen/LU>
#include <Eigen/SparseCholesky>

#include "core/parallel.h"
#include "core/pose_graph.h"
#include "core/statistics.h"

namespace reconstruct {

using SparseFactors = Eigen::SimplicialLLT<Eigen::SparseMatrix<double>, Eigen::Lower>;

Vector6 edge_error(const PoseGraph& graph, const PoseEdge& edge) {
  return log_se3(graph.target_from_source(edge.target, edge.source) * edge.source_from_target);
}

JointSystem::JointSystem(const PoseGraph& graph)
    : graph_(graph), gradient_(Eigen::VectorXd::Zero(6 * std::ssize(graph.world_from_node))) {}

// Each node moves as world_from_node·exp(δ), so the pair's twist is ξ = adjoint(target_from_source)·δ_source
// − δ_target.
std::array<std::pair<int, Matrix6>, 2> JointSystem::jacobians(int source, int target) const {
  return {{{source, adjoint(graph_.target_from_source(target, source))}, {target, -Matrix6::Identity()}}};
}

void JointSystem::add(int source, int target, const NormalEquations& system) {
  const auto of_nodes = jacobians(source, target);
  for (const auto& [row, left] : of_nodes) {
    gradient_.segment<6>(6L * row) += left.transpose() * system.gradient;
    for (const auto& [column, right] : of_nodes) {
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
    entries.emplace_back(i, i, roots[i / 6] == i / 6 ? kHeld : least);
  Eigen::SparseMatrix<double> matrix(gradient_.size(), gradient_.size());
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

std::optional<Eigen::MatrixXd> JointSystem::inverse_times(const Eigen::MatrixXd& columns,
                                                          double damping) const {
  const SparseFactors factors(hessian(damping, 1));
  if (factors.info() != Eigen::Success) return std::nullopt;
  Eigen::MatrixXd product = factors.solve(columns);
  return product.allFinite() ? std::optional(std::move(product)) : std::nullopt;
}

// With P·H·Pᵀ = L·Lᵀ, that is Pᵀ·L⁻ᵀ times the noise.
std::optional<Eigen::MatrixXd> JointSystem::correlated(Eigen::MatrixXd noise) const {
  const SparseFactors factors(hessian(0, 1));
  if (factors.info() != Eigen::Success) return std::nullopt;
  factors.matrixU().solveInPlace(noise);
  return factors.permutationPinv() * noise;
}

std::vector<Pose> JointSystem::moved_by(const Eigen::VectorXd& step) const {
  std::vector<Pose> poses = graph_.world_from_node;
  for (int i = 0; Pose & pose : poses) pose = orthonormalised(pose * exp_se3(step.segment<6>(6L * i++)));
  return poses;
}

std::vector<Pose> JointSystem::solve(double length) const {
  const std::optional<Eigen::MatrixXd> step = inverse_times(-gradient_, 0);
  return step ? moved_by(length * *step) : graph_.world_from_node;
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
