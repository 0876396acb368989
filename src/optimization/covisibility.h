#pragma once

#include "core/pose_graph.h"
#include "registration/view.h"

namespace reconstruct {

/// For each keyframe, the others that see the same surface.
using Covisibility = std::vector<std::vector<int>>;

/// Each keyframe picks at most `count` partners among those that look at the same spot, spread over the
/// recording so that return visits are tied in. Being picked counts too, so the lists are symmetric.
Covisibility find_covisible(const PoseGraph& graph, const ViewCache& views, size_t count);

}  // namespace reconstruct
