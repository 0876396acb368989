#include "optimization/line_process.h"

#include "core/log.h"
#include "core/pose_graph.h"
#include "core/statistics.h"
#include "optimization/cycles.h"
#include "optimization/joint_system.h"
#include "optimization/solver.h"

namespace reconstruct {
namespace {

constexpr int kStepIterations = 5;
constexpr int kFinalIterations = 100;

template <class Function>
std::vector<double> loop_strengths(const PoseGraph& graph, const Function& strength_of) {
  std::vector<double> strengths(graph.edges.size(), kTrusted);
  for (size_t i = 0; i < strengths.size(); ++i) {
    if (graph.edges[i].is_loop) strengths[i] = strength_of(i);
  }
  return strengths;
}

std::vector<double> weights_at(const PoseGraph& graph, const std::vector<double>& strengths) {
  std::vector<double> weights = squared_errors(graph);
  for (size_t i = 0; i < weights.size(); ++i) weights[i] = line_process_weight(weights[i], strengths[i]);
  return weights;
}

/// Prunes and solves until the set of loops stays the same, so a loop that was pruned too early comes back.
template <class Function>
GraphSolution prune_and_solve(PoseGraph graph, const Function& strengths_at) {
  constexpr int kMaxRounds = 8;
  GraphSolution solution;
  std::vector<double> used;
  for (int round = 0; round < kMaxRounds; ++round) {
    solution.weights = weights_at(graph, strengths_at(graph));
    std::vector<double> kept =
        loop_strengths(graph, [&](size_t i) { return solution.kept(i) ? kTrusted : 0; });
    if (kept == used) break;
    used = std::move(kept);
    solve_graph(graph, used, kFinalIterations);
  }
  solution.graph.world_from_node = graph.world_from_node;
  for (size_t i = 0; i < graph.edges.size(); ++i) {
    if (solution.kept(i)) solution.graph.edges.push_back(graph.edges[i]);
  }
  return solution;
}

double median_loop_error(const PoseGraph& graph, const std::vector<double>& errors) {
  constexpr double kRounding = 1e-9;
  std::vector<double> of_loops;
  for (size_t i = 0; i < errors.size(); ++i) {
    if (graph.edges[i].is_loop) of_loops.push_back(errors[i]);
  }
  return std::max(median(of_loops), kRounding);
}

constexpr double kOutlierInMedians = 1000;

GraphSolution prune_by_median(PoseGraph graph) {
  return prune_and_solve(std::move(graph), [&](const PoseGraph& at) {
    const double typical = median_loop_error(at, squared_errors(at));
    return loop_strengths(at, [&](size_t) { return kOutlierInMedians * typical; });
  });
}

GraphSolution solve_by_median(PoseGraph graph) {
  constexpr int kMaxSteps = 30;
  constexpr int kIterations = 2;
  constexpr double kKernelInMedians = 2;
  constexpr double kStalled = 0.9;  // Of the median error a step before.
  // The median error falls as the graph settles, and the kernel narrows with it.
  double last_median = kTrusted;
  for (int step = 0; step < kMaxSteps; ++step) {
    const std::vector<double> errors = squared_errors(graph);
    const double typical = median_loop_error(graph, errors);
    log::debug("median loop error {:.3g}", typical);
    if (typical > kStalled * last_median) break;
    last_median = typical;
    // Loops with a very large error get weight 0. They would contribute almost nothing, but would fill in the
    // sparse factorisation.
    const auto strength = [&](size_t i) {
      return errors[i] < kOutlierInMedians * typical ? kKernelInMedians * typical : 0;
    };
    solve_graph(graph, loop_strengths(graph, strength), kIterations);
  }
  return prune_by_median(std::move(graph));
}

/// Returns the `doubted` loops whose Mahalanobis distance from the solved `graph` is likely, judged by the
/// graph's own residuals. Its stated information may be far looser than its real noise, and would then admit
/// any loop.
std::vector<PoseEdge> passing_mahalanobis_gate(const PoseGraph& graph, const std::vector<PoseEdge>& doubted) {
  constexpr double kLikelyInMeans = 20;
  const std::vector<double> errors = squared_errors(graph);
  const double per_loop = share(std::accumulate(errors.begin(), errors.end(), 0.0),
                                std::ranges::count(graph.edges, true, &PoseEdge::is_loop));
  JointSystem system(graph);
  system.add_edges(graph.edges, 1);
  const std::vector<double> squared_mahalanobis = system.squared_mahalanobis(doubted);
  const std::vector<int> roots = component_roots(graph);
  std::vector<PoseEdge> admitted;
  for (size_t i = 0; i < doubted.size(); ++i) {
    if (squared_mahalanobis[i] < kLikelyInMeans * per_loop ||
        roots[doubted[i].source] != roots[doubted[i].target])
      admitted.push_back(doubted[i]);
  }
  return admitted;
}

}  // namespace

GraphSolution optimize_graph(PoseGraph graph, double tolerance, bool tests_cycles) {
  const auto strengths_for = [](const PoseGraph& at, double distance) {
    return loop_strengths(at, [&](size_t i) { return line_process_strength(at.edges[i], distance); });
  };
  place_segments(graph);
  // A wide kernel first: before the drift is gone, true loops have large errors too.
  const std::vector<CycleVerdict> verdicts =
      tests_cycles ? check_cycles(graph) : std::vector(graph.edges.size(), CycleVerdict::kSupported);
  for (const double widening : {16, 4, 1}) {
    const std::vector<double> strengths = strengths_for(graph, widening * tolerance);
    solve_graph(
        graph,
        loop_strengths(
            graph, [&](size_t i) { return verdicts[i] == CycleVerdict::kContradicted ? 0 : strengths[i]; }),
        kStepIterations);
  }
  return prune_and_solve(std::move(graph), [&](const PoseGraph& at) { return strengths_for(at, tolerance); });
}

GraphSolution optimize_graph(PoseGraph graph) {
  const std::vector<CycleVerdict> verdicts = check_cycles(graph);
  PoseGraph core{graph.world_from_node, {}};
  std::vector<PoseEdge> doubted;
  for (size_t i = 0; i < verdicts.size(); ++i)
    (verdicts[i] == CycleVerdict::kSupported ? core.edges : doubted).push_back(graph.edges[i]);
  if (doubted.empty() || std::ranges::count(core.edges, true, &PoseEdge::is_loop) < std::ssize(doubted))
    return solve_by_median(std::move(graph));

  core = solve_by_median(std::move(core)).graph;
  const std::vector<PoseEdge> admitted = passing_mahalanobis_gate(core, doubted);
  log::debug("{} loops close no short cycle, and {} of those fit the rest", doubted.size(), admitted.size());
  core.edges.insert(core.edges.end(), admitted.begin(), admitted.end());
  solve_graph(core, std::vector(core.edges.size(), kTrusted), kFinalIterations);
  graph.world_from_node = core.world_from_node;
  return prune_by_median(std::move(graph));
}

}  // namespace reconstruct
