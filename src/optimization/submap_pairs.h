#pragma once

#include "core/cache.h"
#include "core/memo.h"
#include "loops/places.h"
#include "optimization/options.h"

namespace reconstruct {

/// Registers consecutive and overlapping submaps densely, starting from the graph's poses. Returns edges
/// between their anchors.
std::vector<PoseEdge> register_submap_pairs(const std::vector<Place>& places,
                                            const Cache<CloudPyramid>& clouds, const Odometry& odometry,
                                            const PoseGraph& graph, const RefineOptions& options,
                                            const Memo<std::vector<PoseEdge>>& memo = kAlwaysCompute);

}  // namespace reconstruct
