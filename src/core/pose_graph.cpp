#include "core/pose_graph.h"

#include <algorithm>
#include <numeric>

#include "core/statistics.h"

namespace reconstruct {
namespace {

std::vector<int> roots_of(const PoseGraph& graph, bool with_loops) {
  std::vector<int> parent(graph.world_from_node.size());
  std::iota(parent.begin(), parent.end(), 0);
  const auto find = [&](int node) {
    while (parent[node] != node) node = parent[node] = parent[parent[node]];
    return node;
  };
  for (const PoseEdge& edge : graph.edges) {
    if (edge.is_loop && !with_loops) continue;
    const int source = find(edge.source);
    const int target = find(edge.target);
    parent[std::max(source, target)] = std::min(source, target);
  }
  for (size_t node = 0; node < parent.size(); ++node) parent[node] = find(node);
  return parent;
}

/// The pose nearest to the others.
Pose medoid(const std::vector<Pose>& poses) {
  const std::vector<Pose> others = spread(poses, 30);
  std::vector<std::pair<double, int>> scored;
  for (size_t i = 0; i < others.size(); ++i) {
    double sum = 0;
    for (const Pose& other : others) sum += displacement(others[i].inverse() * other, 1);
    scored.emplace_back(-sum, i);
  }
  return others[best_of(scored, 1).front()];
}

}  // namespace

std::vector<int> component_roots(const PoseGraph& graph) { return roots_of(graph, true); }

void place_segments(PoseGraph& graph) {
  std::vector<int> roots = roots_of(graph, false);
  std::vector<Pose>& poses = graph.world_from_node;
  for (const PoseEdge& bridge : graph.edges) {
    const int kept = std::min(roots[bridge.source], roots[bridge.target]);
    const int moved = std::max(roots[bridge.source], roots[bridge.target]);
    if (kept == moved) continue;
    std::vector<Pose> kept_from_moved;
    for (const PoseEdge& edge : graph.edges) {
      if (std::minmax(roots[edge.source], roots[edge.target]) != std::minmax(kept, moved)) continue;
      const Pose source_from_target_world =
          poses[edge.source] * edge.source_from_target * poses[edge.target].inverse();
      kept_from_moved.push_back(roots[edge.source] == kept ? source_from_target_world
                                                           : source_from_target_world.inverse());
    }
    const Pose correction = medoid(kept_from_moved);
    for (size_t node = 0; node < poses.size(); ++node) {
      if (roots[node] != moved) continue;
      poses[node] = orthonormalised(correction * poses[node]);
      roots[node] = kept;
    }
  }
}

}  // namespace reconstruct
