#include "optimization/submap_pairs.h"

#include "loops/find_loops.h"
#include "registration/fit_levels.h"

namespace reconstruct {

SubmapPairs::SubmapPairs(const std::vector<Place>& all, const Odometry& odometry, const PoseGraph& graph,
                         int per_submap, bool only_facing)
    : places(all) {
  for (const Place& place : places) world_from_submap.push_back(graph.world_from_node[place.submap.anchor()]);
  const auto partners = overlapping_places(places, graph, kAmpleOverlap, per_submap);
  for (int target = 1; target < std::ssize(places); ++target) {
    if (are_consecutive(target - 1, target, places, odometry)) pairs.emplace_back(target - 1, target);
    for (const int source : partners[target]) {
      if (!are_consecutive(source, target, places, odometry)) pairs.emplace_back(source, target);
    }
  }
  std::erase_if(pairs, [&](const CloudPair& pair) {
    const auto ahead = [&](int place) { return world_from_submap[place].linear().col(2); };
    return only_facing && ahead(pair.first).dot(ahead(pair.second)) > 0;
  });
}

Pose SubmapPairs::target_from_source(size_t pair) const {
  return world_from_submap[pairs[pair].second].inverse() * world_from_submap[pairs[pair].first];
}

Edges SubmapPairs::edge_of(size_t pair, const Registration& result) const {
  const Place& source = places[pairs[pair].first];
  const Place& target = places[pairs[pair].second];
  const auto surface = source.surface();
  const double moved =
      rms_displacement(surface->cloud.points, target_from_source(pair), result.target_from_source);
  if (!result.converged || moved > kMaxSlide * surface->voxel || result.inlier_share < kLeastOverlap)
    return {};
  return {{source.submap.anchor(), target.submap.anchor(), result.target_from_source.inverse(),
           result.information, true}};
}

SubmapAligner pairwise_aligner(PairRegistration method) {
  return [method = std::move(method)](const SubmapPairs& submaps, const Cache<CloudPyramid>& clouds,
                                      const Memo<Edges>& memo) {
    const Words names =
        map_in_turn(submaps.pairs.size(), [](size_t i) { return "pair " + std::to_string(i); });
    const auto of_pairs = memo("submap pairs", names, [&](size_t i) {
      const auto [source, target] = submaps.pairs[i];
      return submaps.edge_of(i, method(*clouds(source), *clouds(target), submaps.target_from_source(i)));
    });
    Edges edges;
    for (const Edges& of_pair : of_pairs) edges.insert(edges.end(), of_pair.begin(), of_pair.end());
    return edges;
  };
}

}  // namespace reconstruct
