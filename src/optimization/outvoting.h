#pragma once

#include "core/pose_graph.h"

namespace reconstruct {

/// As optimize_graph(), but the odometry edges that are listed in `doubtful_steps` may be wrong too. Where
/// the loops fit the path better without such a step, it keeps only the information of the motion prior.
/// `outvoted` is set to those steps.
GraphSolution optimize_with_doubts(const PoseGraph& graph, double tolerance,
                                   const std::vector<size_t>& doubtful_steps,
                                   std::vector<size_t>* outvoted = nullptr);

}  // namespace reconstruct
