#include "optimization/outvoting.h"

#include "optimization/line_process.h"
#include "optimization/solver.h"
#include "registration/align.h"

namespace reconstruct {
namespace {

PoseGraph with_steps_weakened(PoseGraph graph, const std::vector<size_t>& steps) {
  for (const size_t step : steps) graph.edges[step].information = kPriorInformation * Matrix6::Identity();
  return graph;
}

/// The squared error of each edge of `graph` at the solved poses, in units of the error at which a loop is
/// pruned.
std::vector<double> misses_of(PoseGraph graph, const GraphSolution& solution, double tolerance) {
  graph.world_from_node = solution.graph.world_from_node;
  std::vector<double> misses = squared_errors(graph);
  for (size_t i = 0; i < misses.size(); ++i) misses[i] /= line_process_strength(graph.edges[i], tolerance);
  return misses;
}

/// Truncated least squares. To give up a loop costs 1, and a step half as much again, so that it takes two
/// pruned loops to outvote one.
double cost_of(const PoseGraph& graph, const GraphSolution& solution, const std::vector<size_t>& given_up,
               double tolerance) {
  constexpr double kPriceOfStep = 1.5;
  std::vector<double> misses = misses_of(graph, solution, tolerance);
  for (const size_t step : given_up) misses[step] = kPriceOfStep;
  double cost = 0;
  for (size_t i = 0; i < misses.size(); ++i)
    cost += graph.edges[i].is_loop ? std::min(misses[i], 1.0) : misses[i];
  return cost;
}

}  // namespace

GraphSolution optimize_with_doubts(const PoseGraph& graph, double tolerance,
                                   const std::vector<size_t>& doubtful_steps, std::vector<size_t>* outvoted) {
  GraphSolution trusting = optimize_graph(graph, tolerance);
  if (doubtful_steps.empty()) return trusting;
  // With every doubtful step slack, the loops alone say which of them are wrong.
  const std::vector<double> misses =
      misses_of(graph, optimize_graph(with_steps_weakened(graph, doubtful_steps), tolerance), tolerance);
  std::vector<size_t> wrong = doubtful_steps;
  std::erase_if(wrong, [&](size_t step) { return misses[step] < 1; });
  if (wrong.empty()) return trusting;
  GraphSolution doubting = optimize_graph(with_steps_weakened(graph, wrong), tolerance);
  if (cost_of(graph, doubting, wrong, tolerance) >= cost_of(graph, trusting, {}, tolerance)) return trusting;
  if (outvoted != nullptr) *outvoted = wrong;
  return doubting;
}

}  // namespace reconstruct
