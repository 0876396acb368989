#include "optimization/covisibility.h"

#include <set>

#include "core/parallel.h"
#include "core/point_index.h"
#include "core/pose_graph.h"
#include "core/statistics.h"
#include "registration/fit_levels.h"
#include "registration/pair_system.h"

namespace reconstruct {
namespace {

constexpr double kNeighbourPenalty = 0.4;  // The share of its score that the keyframe next to a pick loses.
constexpr size_t kCandidatesPerPartner = 5;

/// Greedy by overlap. Each pick lowers the score of keyframes close to it in time, which show much the same.
std::vector<int> pick_spread(std::vector<std::pair<double, int>> scored, size_t count) {
  std::vector<int> picked;
  while (picked.size() < count && !scored.empty()) {
    const auto best = std::max_element(scored.begin(), scored.end());
    picked.push_back(best->second);
    scored.erase(best);
    for (auto& [score, keyframe] : scored)
      score *= 1 - kNeighbourPenalty / std::abs(keyframe - picked.back());
  }
  return picked;
}

}  // namespace

Covisibility find_covisible(const PoseGraph& graph, const ViewCache& views, size_t count) {
  const std::vector<int> roots = component_roots(graph);
  const Points centres = parallel_map("keyframes", roots.size(), [&](size_t i) {
    return (graph.world_from_node[i] * views(i)->centre).cast<float>().eval();
  });
  const PointIndex index(centres);
  const auto picks = parallel_map("covisibility", roots.size(), [&](size_t source) {
    const auto view = views(source);
    std::vector<std::pair<double, int>> scored;
    for (const Neighbour& neighbour : index.nearest(centres[source], kCandidatesPerPartner * count)) {
      const int target = neighbour.index;
      const Pose pose = graph.target_from_source(target, source);
      const bool faces_away =
          pose.linear()(2, 2) < 0 || std::sqrt(neighbour.squared_distance) > 2 * view->centre.norm();
      if (target == static_cast<int>(source) || roots[target] != roots[source] || faces_away) continue;
      const Fit fit = linearise_pair(*view, views(target)->pyramid, view->pyramid.size() - 1, pose).fit;
      if (fit.overlap >= kLeastOverlap && fit.agreement >= kMajority)
        scored.emplace_back(fit.overlap, target);
    }
    return pick_spread(std::move(scored), count);
  });

  std::vector<std::set<int>> partners(roots.size());
  for (size_t source = 0; source < picks.size(); ++source) {
    for (const int target : picks[source]) {
      partners[source].insert(target);
      partners[target].insert(source);
    }
  }
  Covisibility covisible;
  for (const std::set<int>& set : partners) covisible.emplace_back(set.begin(), set.end());
  return covisible;
}

}  // namespace reconstruct
