#include "methods/priors/apply_priors.h"

#include <ceres/autodiff_cost_function.h>
#include <ceres/loss_function.h>

#include "core/pose_graph.h"
#include "core/statistics.h"
#include "methods/priors/screening.h"
#include "optimization/pose_parameters.h"

namespace reconstruct {
namespace {

constexpr size_t kMinPriors = 3;
constexpr double kLinearFrom = 5;  // standard deviations: where Huber's loss turns

/// The camera's position and rotation, less those of its prior after a similarity, each over its noise.
///
/// Another system's camera has its own calibration, which turns all its poses by a small constant `tilt`.
/// Ignored, that would set the priors' rotations against their positions, and bend the path.
struct PriorResidual {
  static constexpr int kRows = 9;
  // A weak prior on the tilt, in radians for each pose prior. It matters only where the path does not
  // constrain the tilt.
  static constexpr double kLikelyTilt = 0.2;

  PosePrior prior;
  double position_noise;
  double rotation_noise;

  template <class T>
  bool operator()(const T* node, const T* frame, const T* log_scale, const T* tilt, T* residual) const {
    using Rotation = Eigen::Quaternion<T>;
    using Vector = Eigen::Vector3<T>;
    const auto rotation_of = [](const Pose& pose) -> Rotation {
      return Eigen::Quaterniond(pose.linear()).cast<T>();
    };
    const Vector position =
        Rotation(node + 3) * Vector(prior.node_from_camera.translation().cast<T>()) + Vector(node);
    const Vector expected =
        Rotation(frame + 3) * Vector(exp(*log_scale) * prior.given.translation().cast<T>()) + Vector(frame);
    const Rotation turn = (Rotation(frame + 3) * rotation_of(prior.given)).conjugate() * Rotation(node + 3) *
                          rotation_of(prior.node_from_camera);
    Eigen::Map<Eigen::Matrix<T, kRows, 1>> rows(residual);
    rows << (position - expected) / T(position_noise), (small_turn(turn) - Vector(tilt)) / T(rotation_noise),
        Vector(tilt) / T(kLikelyTilt);
    return true;
  }
};

/// Priors that are nearly in the world frame already, and the similarity that corrects them.
struct PriorMeasurements : SideMeasurements {
  size_t size() const override { return residuals.size(); }

  void add_to(ceres::Problem& problem, std::vector<PoseParameters>& nodes, size_t index) override {
    using Cost = ceres::AutoDiffCostFunction<PriorResidual, PriorResidual::kRows, 7, 7, 1, 3>;
    if (!problem.HasParameterBlock(frame.data())) add_pose_block(problem, frame);
    problem.AddResidualBlock(new Cost(new PriorResidual(residuals[index])), new ceres::HuberLoss(kLinearFrom),
                             nodes[residuals[index].prior.node].data(), frame.data(), &log_scale,
                             tilt.data());
  }

  /// Of the position, in units of its noise.
  double error(const PoseGraph& graph, size_t index) const override {
    std::array<double, PriorResidual::kRows> rows;
    residuals[index](to_parameters(graph.world_from_node[residuals[index].prior.node]).data(), frame.data(),
                     &log_scale, tilt.data(), rows.data());
    return Eigen::Vector3d(rows.data()).norm();
  }

  /// From a node that stands for the priors' frame, and lies at the world's origin.
  PoseEdge edge_of(const PoseGraph& graph, size_t index, int source) const {
    const auto& [prior, position_noise, rotation_noise] = residuals[index];
    const Pose camera = from_parameters(frame) * prior.scaled(std::exp(log_scale)) *
                        exp_se3((Vector6() << 0, 0, 0, tilt).finished());
    Vector6 sigma;
    sigma << Eigen::Vector3d::Constant(position_noise), Eigen::Vector3d::Constant(rotation_noise);
    const Matrix6 rows = sigma.cwiseInverse().asDiagonal() * adjoint(prior.node_from_camera.inverse());
    return {source, prior.node, camera * prior.node_from_camera.inverse(),
            rows.transpose() * rows / std::max(error(graph, index) / kLinearFrom, 1.0)};
  }

  std::vector<PriorResidual> residuals;
  PoseParameters frame = to_parameters(Pose::Identity());
  double log_scale = 0;
  Eigen::Vector3d tilt = Eigen::Vector3d::Zero();
};

/// Connects the graph's components by weak edges, and leaves their relative poses to the priors.
void join_components(const std::vector<PosePrior>& priors, double scale, PoseGraph& graph) {
  constexpr double kInformation = 400;
  std::vector<int> roots = component_roots(graph);
  for (size_t i = 1; i < priors.size(); ++i) {
    const PosePrior& from = priors[i - 1];
    const PosePrior& to = priors[i];
    if (roots[from.node] == roots[to.node]) continue;
    const Pose source_from_target = from.node_from_camera * from.scaled(scale).inverse() * to.scaled(scale) *
                                    to.node_from_camera.inverse();
    graph.edges.push_back({from.node, to.node, source_from_target, kInformation * Matrix6::Identity(), true});
    place_segments(graph);
    roots = component_roots(graph);
  }
}

}  // namespace

std::optional<PriorFit> apply_priors(const std::vector<PosePrior>& priors, double scene_depth,
                                     PoseGraph& graph, Landmarks* solved) {
  constexpr double kMaxNoise = 0.1;  // scene depths, and radians
  constexpr double kMaxGap = 0.02;   // scene depths
  const std::optional<Screening> screening = screen_priors(graph, priors, scene_depth);
  if (!screening || screening->kept.size() < kMinPriors ||
      std::max(screening->position_noise / scene_depth, screening->rotation_noise) > kMaxNoise)
    return std::nullopt;
  const double scale = screening->metres_per_unit;
  PriorFit fit;
  std::vector<PosePrior> kept;
  for (int i = 0; i < std::ssize(priors); ++i) {
    if (std::binary_search(screening->kept.begin(), screening->kept.end(), i)) {
      kept.push_back(priors[i]);
    } else {
      fit.rejected.push_back(i);
    }
  }
  join_components(kept, scale, graph);

  // Starting near the identity keeps the problem well conditioned, wherever the priors have their origin.
  const PosePrior& middle = kept[kept.size() / 2];
  const Pose rough_from_priors = middle.estimated(graph) * middle.scaled(scale).inverse();
  PriorMeasurements measurements;
  for (PosePrior prior : kept) {
    prior.given = rough_from_priors * prior.scaled(scale);
    measurements.residuals.push_back({prior, screening->position_noise, screening->rotation_noise});
  }
  fit.edge_weight = solve_with(measurements, kMaxGap * scene_depth, graph);
  if (solved != nullptr) {
    for (size_t i = 0; i < kept.size(); ++i)
      solved->edges.emplace_back(measurements.edge_of(graph, i, solved->world_from_node.size()))
          .information /= fit.edge_weight;
    solved->world_from_node.push_back(Pose::Identity());
  }

  const double stretch = std::exp(measurements.log_scale);
  fit.metres_per_unit = stretch * scale;
  fit.world_from_priors =
      from_parameters(measurements.frame) * PosePrior{.given = rough_from_priors}.scaled(stretch);
  std::vector<double> distances(kept.size());
  for (size_t i = 0; i < kept.size(); ++i)
    distances[i] = screening->position_noise * measurements.error(graph, i);
  fit.misfit = median(distances);
  return fit;
}

std::string why_unusable(const std::vector<PosePrior>& priors, double scene_depth, const PoseGraph& graph) {
  if (priors.size() < kMinPriors) return "fewer than three of them belong to frames that have a pose";
  if (!screen_priors(graph, priors, scene_depth)) return "the camera hardly moves between them";
  return "the camera moves quite otherwise than they say; a TUM file must hold world_from_camera";
}

}  // namespace reconstruct
