#include "refine/submap_pairs.h"

#include "core/parallel.h"
#include "loops/find_loops.h"

namespace reconstruct {

std::vector<PoseEdge> register_submap_pairs(const std::vector<Place>& places,
                                            const Cache<CloudPyramid>& clouds, const Odometry& odometry,
                                            const PoseGraph& graph, const RefineOptions& options,
                                            const Memo<std::vector<PoseEdge>>& memo) {
  constexpr double kMinInlierShare = 0.1;
  const auto partners = overlapping_places(places, graph, kTrueLoopOverlap, options.submap_pairs());
  std::vector<std::pair<int, int>> pairs;
  for (int target = 1; target < std::ssize(places); ++target) {
    if (are_consecutive(target - 1, target, places, odometry)) pairs.emplace_back(target - 1, target);
    for (const int source : partners[target]) {
      if (!are_consecutive(source, target, places, odometry)) pairs.emplace_back(source, target);
    }
  }

  const auto register_pair = [&](int source, int target) -> std::vector<PoseEdge> {
    const int from = places[source].submap.anchor();
    const int to = places[target].submap.anchor();
    const Pose initial = graph.target_from_source(to, from);
    const Registration result = register_densely(*clouds(source), *clouds(target), initial, options.cost());
    // The graph is already close, so a long way from it means that the surfaces slid.
    const IndexedCloud& surface = places[source].surface;
    const bool slid =
        rms_displacement(surface.cloud.points, initial, result.target_from_source) > 2 * surface.voxel;
    if (!result.converged || slid || result.inlier_share < kMinInlierShare) return {};
    return {{from, to, result.target_from_source.inverse(), result.information, true}};
  };
  const auto found = parallel_map("submap pairs", pairs.size(), [&](size_t i) {
    return memo("pair " + std::to_string(i), [&] { return register_pair(pairs[i].first, pairs[i].second); });
  });
  std::vector<PoseEdge> edges;
  for (const std::vector<PoseEdge>& of_pair : found)
    edges.insert(edges.end(), of_pair.begin(), of_pair.end());
  return edges;
}

}  // namespace reconstruct
