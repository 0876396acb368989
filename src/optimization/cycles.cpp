#include "optimization/cycles.h"

#include "core/parallel.h"
#include "core/statistics.h"

namespace reconstruct {
namespace {

constexpr int kMaxHops = 8;  // Along trusted edges, in one cycle.

/// The poses from the trusted edges alone. Each connected chain of them has a world of its own.
struct Chain {
  explicit Chain(const PoseGraph& graph)
      : poses(graph.world_from_node.size(), Pose::Identity()), runs(poses.size()) {
    std::iota(runs.begin(), runs.end(), 0);
    std::vector<PoseEdge> steps;
    for (const PoseEdge& edge : graph.edges) {
      if (!edge.is_loop) steps.push_back(edge.source < edge.target ? edge : reversed(edge));
    }
    std::ranges::stable_sort(steps, {}, &PoseEdge::target);
    for (const PoseEdge& step : steps) {
      poses[step.target] = orthonormalised(poses[step.source] * step.source_from_target);
      runs[step.target] = runs[step.source];
    }
  }

  static PoseEdge reversed(const PoseEdge& edge) {
    return {edge.target, edge.source, edge.source_from_target.inverse()};
  }

  /// The error per edge around the cycle that goes through `loop` and back through `other`. It is infinite if
  /// that cycle is long.
  double cycle_error(const PoseEdge& loop, const PoseEdge& other) const {
    const int hops = std::abs(loop.source - other.source) + std::abs(loop.target - other.target);
    if (hops > kMaxHops || runs[loop.source] != runs[other.source] || runs[loop.target] != runs[other.target])
      return INFINITY;
    const Vector6 error =
        log_se3(loop.source_from_target.inverse() * poses[loop.source].inverse() * poses[other.source] *
                other.source_from_target * poses[other.target].inverse() * poses[loop.target]);
    return error.dot(loop.information * error) / (hops + 2);
  }

  std::vector<Pose> poses;
  std::vector<int> runs;
};

}  // namespace

std::vector<CycleVerdict> check_cycles(const PoseGraph& graph) {
  constexpr double kToleranceInMedians = 300;
  const Chain chain(graph);
  const int nodes = chain.poses.size();
  std::vector<std::vector<size_t>> loops_at(nodes);
  for (size_t i = 0; i < graph.edges.size(); ++i) {
    if (!graph.edges[i].is_loop) continue;
    for (const int end : {graph.edges[i].source, graph.edges[i].target}) loops_at[end].push_back(i);
  }
  const std::vector<double> least = parallel_map(graph.edges.size(), [&](size_t i) -> double {
    const PoseEdge& loop = graph.edges[i];
    if (!loop.is_loop) return INFINITY;
    double error = chain.cycle_error(loop, {loop.source, loop.source});
    for (int node = std::max(loop.source - kMaxHops, 0); node <= std::min(loop.source + kMaxHops, nodes - 1);
         ++node) {
      for (const size_t k : loops_at[node]) {
        const PoseEdge& other = graph.edges[k];
        if (k != i)
          error =
              std::min(error, chain.cycle_error(loop, other.source == node ? other : Chain::reversed(other)));
      }
    }
    return error;
  });
  std::vector<double> tested = least;
  std::erase(tested, INFINITY);
  const double tolerance = kToleranceInMedians * median(tested) + 1e-9;
  std::vector<CycleVerdict> verdicts;
  for (size_t i = 0; i < least.size(); ++i) {
    verdicts.push_back(!graph.edges[i].is_loop || least[i] < tolerance ? CycleVerdict::kSupported
                       : least[i] == INFINITY                          ? CycleVerdict::kUntested
                                                                       : CycleVerdict::kContradicted);
  }
  return verdicts;
}

}  // namespace reconstruct
