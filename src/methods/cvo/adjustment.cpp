#include "methods/cvo/adjustment.h"

#include "core/parallel.h"
#include "core/progress.h"
#include "core/statistics.h"
#include "methods/cvo/kernel_correlation.h"
#include "optimization/joint_system.h"

namespace reconstruct {
namespace {

constexpr size_t kProbes = 2000;
constexpr int kSweepsPerLevel = 6;
constexpr int kFinestSweeps = 20;  // Only here must a pair converge.
constexpr int kFinest = std::tuple_size_v<CloudPyramid> - 1;
constexpr double kSettled = 0.03;  // Of ℓ.

/// One pair. Its ℓ is the voxel size of its level in the pyramids.
struct KernelEdge {
  int level = 0;
  int sweeps_on_level = 0;
  double length = 0;
  Points probes;
  NormalEquations system;
  double supported_share = 0;
  bool converged = false;  ///< Its last step was small.
  bool settled = false;    ///< It has converged, or used up its sweeps.
};

/// Wide kernels bias clouds that overlap in part, so a pair starts on the finest level that spans its misfit.
int first_level(const CloudPyramid& source, const CloudPyramid& target, const Pose& target_from_source) {
  std::vector<float> gaps;
  for (const Correspondence& pair :
       correspond(source[1], target[1], target_from_source, {kProbes, 5, 0.9F})) {
    const Cloud& cloud = target[1].cloud;
    gaps.push_back(std::abs(cloud.normals[pair.target].dot(pair.point - cloud.points[pair.target])));
  }
  int level = kFinest;
  while (level > 0 && target[level].voxel < quantile(gaps, 0.75)) --level;
  return level;
}

void linearise(const IndexedCloud& source, const IndexedCloud& target, const Pose& target_from_source,
               KernelEdge& edge) {
  constexpr double kNoise = 0.3;  // Of a supported point's position, in units of ℓ.
  edge.length = target.voxel;
  const Cloud probes =
      with_exposure_of(target, kernel_points(source.cloud, kProbes), target_from_source, edge.length);
  const KernelSum sum = correlate(probes, target, target_from_source, edge.length);
  edge.probes = spread(probes.points, 50);
  edge.supported_share = share(sum.supported, probes.points.size());
  edge.system = {};
  edge.system.add(sum.system(), share(sum.supported, sum.value * kNoise * kNoise));
}

void advance(double step, KernelEdge& edge) {
  edge.converged = edge.supported_share > 0 && step < kSettled * edge.length;
  edge.settled =
      ++edge.sweeps_on_level >= (edge.level == kFinest ? kFinestSweeps : kSweepsPerLevel) || edge.converged;
  if (!edge.settled || edge.level == kFinest) return;
  edge = {.level = edge.level + 1};
}

}  // namespace

std::vector<Registration> adjust_by_correlation(const std::vector<Pose>& world_from_cloud,
                                                const std::vector<CloudPair>& pairs,
                                                const Cache<CloudPyramid>& clouds) {
  constexpr int kMaxSweeps = kFinest * kSweepsPerLevel + kFinestSweeps;
  PoseGraph graph{world_from_cloud, {}};
  for (const auto& [source, target] : pairs) graph.edges.push_back({source, target});
  const auto pose_of = [&](const PoseGraph& at, size_t i) {
    return at.target_from_source(pairs[i].second, pairs[i].first);
  };
  std::vector<KernelEdge> edges = parallel_map(pairs.size(), [&](size_t i) {
    return KernelEdge{first_level(*clouds(pairs[i].first), *clouds(pairs[i].second), pose_of(graph, i))};
  });

  Progress progress("kernel adjustment", kMaxSweeps);
  while (!std::all_of(edges.begin(), edges.end(), std::mem_fn(&KernelEdge::settled))) {
    parallel_for(pairs.size(), [&](size_t i) {
      const int level = edges[i].level;
      linearise((*clouds(pairs[i].first))[level], (*clouds(pairs[i].second))[level], pose_of(graph, i),
                edges[i]);
    });
    JointSystem joint(graph);
    for (size_t i = 0; i < pairs.size(); ++i) joint.add(pairs[i].first, pairs[i].second, edges[i].system);
    const PoseGraph moved{joint.solve(), graph.edges};
    for (size_t i = 0; i < pairs.size(); ++i)
      advance(rms_displacement(edges[i].probes, pose_of(graph, i), pose_of(moved, i)), edges[i]);
    graph = moved;
    progress.advance();
  }

  return parallel_map(pairs.size(), [&](size_t i) {
    return Registration{.target_from_source = pose_of(graph, i),
                        .information = edges[i].system.hessian,
                        .inlier_share = edges[i].supported_share,
                        .converged = edges[i].converged};
  });
}

Edges align_submaps_by_correlation(const SubmapPairs& submaps, const Cache<CloudPyramid>& clouds,
                                   const Memo<Edges>& memo) {
  const auto adjust = [&](size_t /*piece*/) {
    const std::vector<Registration> results =
        adjust_by_correlation(submaps.world_from_submap, submaps.pairs, clouds);
    Edges edges;
    for (size_t i = 0; i < results.size(); ++i) {
      for (const PoseEdge& edge : submaps.edge_of(i, results[i])) edges.push_back(edge);
    }
    return edges;
  };
  return memo("", {"all pairs"}, adjust).front();
}

}  // namespace reconstruct
