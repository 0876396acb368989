#include "optimization/side_measurements.h"

#include "core/log.h"

namespace reconstruct {
namespace {

constexpr std::array kEdgeWeights{1e2, 1e1, 1.0, 1e-1, 1e-2, 1e-3, 1e-4, 1e-5};
constexpr size_t kAsMeasured = 2;
constexpr double kClearGain = 0.75;
constexpr int kIterations = 20;

/// With the measurements `first`, `first + step`, and so on.
void solve_part(SideMeasurements& measurements, size_t first, size_t step, double edge_weight,
                PoseGraph& graph) {
  PoseGraph weighted = graph;
  for (PoseEdge& edge : weighted.edges) edge.information *= edge_weight;
  solve_graph(weighted, std::vector(graph.edges.size(), kTrusted), kIterations,
              [&](ceres::Problem& problem, std::vector<PoseParameters>& nodes) {
                for (size_t i = first; i < measurements.size(); i += step)
                  measurements.add_to(problem, nodes, i);
              });
  graph.world_from_node = weighted.world_from_node;
}

/// Over the trace of its translation block, an edge's rᵀΩr is the mean squared gap between its two surfaces.
bool tears_an_edge(const PoseGraph& graph, double max_gap) {
  // This is 100 standard deviations. An edge with little information is only a guess, and never counts as
  // torn.
  constexpr double kSurely = 1e4;
  const std::vector<double> errors = squared_errors(graph);
  for (size_t i = 0; i < errors.size(); ++i) {
    const double stiffness = graph.edges[i].information.topLeftCorner<3, 3>().trace();
    if (errors[i] > std::max(kSurely, stiffness * max_gap * max_gap)) return true;
  }
  return false;
}

}  // namespace

double solve_with(SideMeasurements& measurements, double max_gap, PoseGraph& graph) {
  std::array<double, kEdgeWeights.size()> losses{};
  std::array<bool, kEdgeWeights.size()> tears{};
  for (const size_t fold : {0, 1}) {
    PoseGraph trial = graph;
    for (size_t w = 0; w < kEdgeWeights.size(); ++w) {
      solve_part(measurements, fold, 2, kEdgeWeights[w], trial);
      for (size_t i = 1 - fold; i < measurements.size(); i += 2) losses[w] += measurements.error(trial, i);
      tears[w] = tears[w] || tears_an_edge(trial, max_gap);
    }
  }
  for (size_t w = 0; w < kEdgeWeights.size(); ++w)
    log::debug("  edge weight {:g}: held-out error {:.3g}", kEdgeWeights[w], losses[w] / measurements.size());
  auto* least = std::min_element(losses.begin(), losses.end());
  if (*least > kClearGain * losses[kAsMeasured] || tears[least - losses.begin()])
    least = std::min_element(losses.begin(), &losses[kAsMeasured + 1]);
  const double best = kEdgeWeights[least - losses.begin()];
  solve_part(measurements, 0, 1, best, graph);
  return best;
}

void settle_edges(PoseGraph& graph) {
  for (PoseEdge& edge : graph.edges)
    edge.source_from_target = graph.target_from_source(edge.source, edge.target);
}

}  // namespace reconstruct
