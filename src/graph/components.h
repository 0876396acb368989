#pragma once

#include "core/pose_graph.h"

namespace reconstruct {

/// For each node, the lowest node that edges connect it with.
std::vector<int> component_roots(const PoseGraph& graph);

/// Moves each rigid run of trusted edges to where its loops put it, so that optimisation starts near the
/// answer. Of the loops between two runs, the one that agrees best with the others decides.
void place_segments(PoseGraph& graph);

}  // namespace reconstruct
