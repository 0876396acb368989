#include "optimization/submap_pairs.h"

#include "core/parallel.h"
#include "loops/find_loops.h"
#include "methods/cvo/adjustment.h"

namespace reconstruct {
namespace {

using Edges = std::vector<PoseEdge>;

std::vector<CloudPair> choose_pairs(const std::vector<Place>& places, const Odometry& odometry,
                                    const PoseGraph& graph, int per_submap) {
  const auto partners = overlapping_places(places, graph, kTrueLoopOverlap, per_submap);
  std::vector<CloudPair> pairs;
  for (int target = 1; target < std::ssize(places); ++target) {
    if (are_consecutive(target - 1, target, places, odometry)) pairs.emplace_back(target - 1, target);
    for (const int source : partners[target]) {
      if (!are_consecutive(source, target, places, odometry)) pairs.emplace_back(source, target);
    }
  }
  return pairs;
}

/// The graph is already close, so a result a long way from it means that the surfaces slid, and gives no
/// edge.
Edges edge_if_sound(const Place& source, const Place& target, const PoseGraph& graph,
                    const Registration& result) {
  constexpr double kMinInlierShare = 0.1;
  const int from = source.submap.anchor();
  const int to = target.submap.anchor();
  const double moved = rms_displacement(source.surface.cloud.points, graph.target_from_source(to, from),
                                        result.target_from_source);
  if (!result.converged || moved > 2 * source.surface.voxel || result.inlier_share < kMinInlierShare)
    return {};
  return {{from, to, result.target_from_source.inverse(), result.information, true}};
}

Edges joined(const std::vector<Edges>& lists) {
  Edges edges;
  for (const Edges& list : lists) edges.insert(edges.end(), list.begin(), list.end());
  return edges;
}

}  // namespace

Edges register_submap_pairs(const std::vector<Place>& places, const Cache<CloudPyramid>& clouds,
                            const Odometry& odometry, const PoseGraph& graph, const RefineOptions& options,
                            const Memo<Edges>& memo) {
  const std::vector<CloudPair> pairs = choose_pairs(places, odometry, graph, options.submap_pairs());
  const std::vector<Pose> world_from_submap =
      parallel_map(places.size(), [&](size_t i) { return graph.world_from_node[places[i].submap.anchor()]; });
  const auto edge_of = [&](size_t i, const Registration& result) {
    return edge_if_sound(places[pairs[i].first], places[pairs[i].second], graph, result);
  };

  if (options.cost() == RefineOptions::kJointCost) {
    return memo("all pairs", [&] {
      const std::vector<Registration> results = adjust_by_correlation(world_from_submap, pairs, clouds);
      return joined(parallel_map(pairs.size(), [&](size_t i) { return edge_of(i, results[i]); }));
    });
  }
  return joined(parallel_map("submap pairs", pairs.size(), [&](size_t i) {
    return memo("pair " + std::to_string(i), [&] {
      const auto [source, target] = pairs[i];
      const Pose initial = world_from_submap[target].inverse() * world_from_submap[source];
      return edge_of(i, register_densely(*clouds(source), *clouds(target), initial, options.cost()));
    });
  }));
}

}  // namespace reconstruct
