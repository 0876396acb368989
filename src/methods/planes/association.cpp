#include "methods/planes/association.h"

#include "core/pose_graph.h"

namespace reconstruct {
namespace {

/// Along their mean normal; infinite unless they face the same way and lie side by side.
double gap_between(const PlanePatch& a, const PlanePatch& b) {
  constexpr double kMaxAngle = 4 * kDegree;
  constexpr double kReach = 1.5;  // Times the RMS spreads: about to the patches' rims.
  const Eigen::Vector3d offset = a.centre - b.centre;
  if (a.normal.dot(b.normal) < std::cos(kMaxAngle) ||
      offset.norm() > kReach * (a.extents.norm() + b.extents.norm()))
    return INFINITY;
  return std::abs((a.normal + b.normal).normalized().dot(offset));
}

bool share_a_node(const std::vector<SeenPlane>& first, const std::vector<SeenPlane>& second) {
  return std::find_first_of(first.begin(), first.end(), second.begin(), second.end(),
                            [](const SeenPlane& a, const SeenPlane& b) { return a.node == b.node; }) !=
         first.end();
}

}  // namespace

std::vector<std::vector<SeenPlane>> associate_planes(const std::vector<SeenPlane>& seen,
                                                     const PoseGraph& graph, double max_gap) {
  const std::vector<int> roots = component_roots(graph);
  std::vector<PlanePatch> patches;
  std::vector<std::vector<SeenPlane>> groups;
  std::vector<size_t> group_of;
  std::vector<std::tuple<double, size_t, size_t>> links;
  for (size_t i = 0; i < seen.size(); ++i) {
    patches.push_back(seen[i].in_world(graph));
    groups.push_back({seen[i]});
    group_of.push_back(i);
    for (size_t j = 0; j < i; ++j) {
      const double gap = gap_between(patches[i], patches[j]);
      if (gap < max_gap && roots[seen[i].node] == roots[seen[j].node]) links.emplace_back(gap, j, i);
    }
  }

  std::sort(links.begin(), links.end());
  for (const auto& [gap, first, second] : links) {
    const size_t kept = std::min(group_of[first], group_of[second]);
    const size_t merged = std::max(group_of[first], group_of[second]);
    if (kept == merged || share_a_node(groups[kept], groups[merged])) continue;
    groups[kept].insert(groups[kept].end(), groups[merged].begin(), groups[merged].end());
    groups[merged].clear();
    std::replace(group_of.begin(), group_of.end(), merged, kept);
  }
  std::erase_if(groups, [](const auto& group) { return group.empty(); });
  for (std::vector<SeenPlane>& group : groups)
    std::sort(group.begin(), group.end(),
              [](const SeenPlane& a, const SeenPlane& b) { return a.node < b.node; });
  return groups;
}

}  // namespace reconstruct
