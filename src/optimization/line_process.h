#pragma once

#include "core/pose_graph.h"
#include "core/setting.h"

// Pose-graph optimisation with a line process on each loop (Choi et al. 2015): weigh the loops, prune those
// with a weight under 0.25, and solve plain least squares on the rest. A loop that fails the cycle test of
// cycles.h starts with weight 0, and is tested again after the first solve.
namespace reconstruct {

struct OptimizeOptions {
  Setting<double> tolerance{"optimize.tolerance", 0.03, between(1e-4, 100), "scene depths",
                            "A loop that the solved graph misses by more than this is pruned."};
  Setting<bool> planes{"optimize.planes",
                       false,
                       {},
                       "",
                       "Use the submaps' planes as landmarks, and write them to planes.json."};
  Setting<Words> landmarks{"optimize.landmarks",
                           {},
                           one_of({"points", "lines"}),
                           "",
                           "Follow the keyframes' corners or line segments through the whole recording, and "
                           "use them as landmarks."};

  Setting<bool> screening{
      "optimize.screening",
      true,
      {},
      "",
      "Test the loops against each other around short cycles, and let them outvote a doubtful "
      "step of the odometry. Without it, the line process works alone."};

  SettingList all() { return {&tolerance, &planes, &landmarks, &screening}; }
};

/// μ, the cost of missing each of an edge's correspondences by `distance`. The trace of the information's
/// translation block is their weighted number.
inline double line_process_strength(const PoseEdge& edge, double distance) {
  return distance * distance * edge.information.topLeftCorner<3, 3>().trace();
}

/// For verified loops with physical information. `tolerance` is in metres.
GraphSolution optimize_graph(PoseGraph graph, double tolerance, bool tests_cycles = true);

/// For any graph. The tolerated error is taken from the errors of the loops, most of which must be true.
GraphSolution optimize_graph(PoseGraph graph);

}  // namespace reconstruct
