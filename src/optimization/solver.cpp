#include "optimization/solver.h"

#include <ceres/autodiff_cost_function.h>
#include <ceres/loss_function.h>
#include <ceres/solver.h>

#include <Eigen/Cholesky>

#include "core/pose_graph.h"
#include "optimization/pose_parameters.h"

namespace reconstruct {
namespace {

/// The error that PoseEdge defines, whitened by the information.
class EdgeResidual {
 public:
  explicit EdgeResidual(const PoseEdge& edge) : measured_(to_parameters(edge.source_from_target)) {
    const Eigen::LDLT<Matrix6> factors(edge.information);
    const Matrix6 upper = factors.matrixU();
    whitening_ = factors.vectorD().cwiseMax(0).cwiseSqrt().asDiagonal() * upper *
                 (factors.transpositionsP() * Matrix6::Identity());
  }

  template <class T>
  bool operator()(const T* source, const T* target, T* residual) const {
    using Rotation = Eigen::Quaternion<T>;
    using Vector = Eigen::Vector3<T>;
    const Rotation source_from_world = Rotation(source + 3).conjugate();
    const Rotation undo = Eigen::Quaterniond(measured_.data() + 3).conjugate().cast<T>();
    const Rotation turn = undo * source_from_world * Rotation(target + 3);
    Eigen::Matrix<T, 6, 1> error;
    error << undo * (source_from_world * (Vector(target) - Vector(source)) - measured_.head<3>().cast<T>()),
        small_turn(turn);
    for (int row = 0; row < 6; ++row) {
      residual[row] = T(0);
      for (int column = 0; column < 6; ++column) residual[row] += whitening_(row, column) * error[column];
    }
    return true;
  }

 private:
  PoseParameters measured_;
  Matrix6 whitening_;
};

class GemanMcClure : public ceres::LossFunction {
 public:
  explicit GemanMcClure(double strength) : strength_(strength) {}

  void Evaluate(double squared_error, double* out) const override {
    const double weight = line_process_weight(squared_error, strength_);
    out[0] = squared_error * std::sqrt(weight);
    out[1] = weight;
    out[2] = -2 * weight / (strength_ + squared_error);
  }

 private:
  double strength_;
};

}  // namespace

std::vector<double> squared_errors(const PoseGraph& graph) {
  std::vector<double> errors;
  for (const PoseEdge& edge : graph.edges) {
    Vector6 residual;
    const EdgeResidual evaluate(edge);
    evaluate(to_parameters(graph.world_from_node[edge.source]).data(),
             to_parameters(graph.world_from_node[edge.target]).data(), residual.data());
    errors.push_back(residual.squaredNorm());
  }
  return errors;
}

double line_process_weight(double squared_error, double strength) {
  return strength > 0 ? 1 / std::pow(1 + squared_error / strength, 2) : 0;
}

void solve_graph(PoseGraph& graph, const std::vector<double>& strengths, int max_iterations,
                 const ExtraResiduals& extra) {
  std::vector<PoseParameters> nodes;
  ceres::Problem problem;
  nodes.reserve(graph.world_from_node.size());
  for (const Pose& pose : graph.world_from_node)
    add_pose_block(problem, nodes.emplace_back(to_parameters(pose)));
  PoseGraph used{graph.world_from_node, {}};
  for (size_t i = 0; i < graph.edges.size(); ++i) {
    if (strengths[i] == 0) continue;
    const PoseEdge& edge = used.edges.emplace_back(graph.edges[i]);
    problem.AddResidualBlock(new ceres::AutoDiffCostFunction<EdgeResidual, 6, 7, 7>(new EdgeResidual(edge)),
                             strengths[i] == kTrusted ? nullptr : new GemanMcClure(strengths[i]),
                             nodes[edge.source].data(), nodes[edge.target].data());
  }
  if (used.edges.empty()) return;
  if (extra) extra(problem, nodes);
  for (const int root : component_roots(used)) problem.SetParameterBlockConstant(nodes[root].data());

  ceres::Solver::Options options;
  options.linear_solver_type = ceres::SPARSE_NORMAL_CHOLESKY;
  options.sparse_linear_algebra_library_type =
      ceres::EIGEN_SPARSE;  // No BLAS threads, so the same bits every time.
  options.max_num_iterations = max_iterations;
  options.initial_trust_region_radius = 1e8;  // Long chains are soft, and damping would make them crawl.
  options.function_tolerance = 1e-8;
  options.logging_type = ceres::SILENT;
  ceres::Solver::Summary summary;
  ceres::Solve(options, &problem, &summary);
  if (!summary.IsSolutionUsable())
    throw std::runtime_error("the pose graph could not be solved: " + summary.message);
  for (size_t i = 0; i < nodes.size(); ++i) graph.world_from_node[i] = from_parameters(nodes[i]);
}

}  // namespace reconstruct
