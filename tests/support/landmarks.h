#pragma once

#include "optimization/joint_system.h"
#include "optimization/side_measurements.h"

namespace reconstruct::test {

/// The poses that a graph's edges and those of some landmarks give in the joint adjustment's own solver.
inline std::vector<Pose> solved_with(const Landmarks& landmarks, PoseGraph graph) {
  for (const PoseEdge& edge : landmarks.edges)
    graph.edges.emplace_back(edge).source += graph.world_from_node.size();
  std::ranges::copy(landmarks.world_from_node, std::back_inserter(graph.world_from_node));
  for (int step = 0; step < 5; ++step) {
    JointSystem system(graph);
    system.add_edges(graph.edges, 1);
    graph.world_from_node = system.solve();
  }
  return graph.world_from_node;
}

}  // namespace reconstruct::test
