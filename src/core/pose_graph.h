#pragma once

#include <vector>

#include "core/se3.h"

namespace reconstruct {

/// A measured relative pose. Its error is the translation and twice the quaternion's vector part of
/// source_from_target⁻¹·world_from_source⁻¹·world_from_target: to first order, a twist in the target frame.
struct PoseEdge {
  int source = 0;
  int target = 0;
  Pose source_from_target = Pose::Identity();
  Matrix6 information = Matrix6::Identity();
  bool is_loop = false;  ///< Loops may be false. Other edges are trusted.
};

struct PoseGraph {
  std::vector<Pose> world_from_node;
  std::vector<PoseEdge> edges;

  Pose target_from_source(int target, int source) const {
    return world_from_node[target].inverse() * world_from_node[source];
  }
};

/// A graph that has been solved with a line process on each loop.
struct GraphSolution {
  /// The line-process weight of a loop whose cost equals μ.
  static constexpr double kMinWeight = 0.25;

  PoseGraph graph;              ///< Without the pruned loops.
  std::vector<double> weights;  ///< The line-process weight of each input edge; 1 for trusted ones.

  bool kept(size_t edge) const { return weights[edge] >= kMinWeight; }
};

/// For each node, the lowest node that edges connect it with.
std::vector<int> component_roots(const PoseGraph& graph);

/// Initialises each rigid chain of trusted edges at the pose that its loops give it, so that optimisation
/// starts near the answer. Among the loops between two chains, the medoid is used.
void place_segments(PoseGraph& graph);

}  // namespace reconstruct
