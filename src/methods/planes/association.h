#pragma once

#include "core/pose_graph.h"
#include "methods/planes/extraction.h"

namespace reconstruct {

/// A patch in the frame of the node that saw it.
struct SeenPlane {
  int node = 0;
  PlanePatch patch;

  PlanePatch in_world(const PoseGraph& graph) const { return patch.moved_by(graph.world_from_node[node]); }
};

/// Groups the sightings of each plane. A sighting joins the group with the nearest patch that lies beside it,
/// within `max_gap` metres along the normal, so drift over a long way does not matter. What one node sees as
/// two planes stays two.
std::vector<std::vector<SeenPlane>> associate_planes(const std::vector<SeenPlane>& seen,
                                                     const PoseGraph& graph, double max_gap);

}  // namespace reconstruct
