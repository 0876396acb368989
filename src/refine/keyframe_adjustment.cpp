#include "refine/keyframe_adjustment.h"

#include "core/log.h"
#include "core/parallel.h"
#include "core/progress.h"
#include "core/statistics.h"
#include "graph/joint_system.h"

namespace reconstruct {
namespace {

constexpr double kEdgeWeight = 0.01;
constexpr double kMinAgreement = 0.6;

/// Shiny surfaces look different from elsewhere, so colour counts for less as the baseline grows.
double colour_trust(const Pose& target_from_source, const Sensor& sensor) {
  constexpr double kHalfTrust = 0.3;  // scene depths
  return 1 /
         (1 + target_from_source.translation().squaredNorm() / std::pow(kHalfTrust * sensor.scene_depth, 2));
}

/// The typical change of neighbouring keyframes' relative pose, m.
double typical_change(const PoseGraph& before, const std::vector<Pose>& after, double range) {
  std::vector<double> changes;
  for (const PoseEdge& edge : before.edges) {
    changes.push_back(displacement(before.target_from_source(edge.target, edge.source) *
                                       after[edge.source].inverse() * after[edge.target],
                                   range));
  }
  return root_mean_square(changes);
}

}  // namespace

void adjust_keyframes(PoseGraph& graph, const Covisibility& covisible, const ViewCache& views,
                      const Sensor& sensor, const AlignmentOptions& alignment) {
  const std::array<int, 2> kIterations{(int)4, (int)4};  // Per pyramid level.
  std::vector<std::vector<PairSystem>> systems;          // Per target, per source.
  for (const std::vector<int>& sources : covisible) systems.emplace_back(sources.size());

  Progress progress("joint adjustment", kIterations[0] + kIterations[1]);
  for (const int level : {1, 0}) {
    for (int iteration = 0; iteration < kIterations[level]; ++iteration) {
      parallel_for(covisible.size(), [&](size_t target) {
        const auto target_view = views(target);
        for (size_t i = 0; i < covisible[target].size(); ++i) {
          const int source = covisible[target][i];
          PairSystem& system = systems[target][i];
          system = linearise_pair(*views(source), target_view->pyramid, level,
                                  graph.target_from_source(target, source), system.model);
        }
      });
      JointSystem joint(graph);
      joint.add_edges(kEdgeWeight);
      for (size_t target = 0; target < covisible.size(); ++target) {
        for (size_t i = 0; i < covisible[target].size(); ++i) {
          const PairSystem& system = systems[target][i];
          if (system.fit.agreement >= kMinAgreement)
            joint.add(covisible[target][i], target,
                      system.combined(
                          alignment.photometric_weight() *
                          colour_trust(graph.target_from_source(target, covisible[target][i]), sensor)));
        }
      }
      std::vector<Pose> moved = joint.solve(1.5);
      log::debug("  level {}: keyframes moved by {:.3f} mm", level,
                 1000 * typical_change(graph, moved, sensor.scene_depth));
      graph.world_from_node = std::move(moved);
      progress.advance();
    }
  }
}

}  // namespace reconstruct
