#include <fmt/core.h>

#include <numeric>

#include "commands.h"
#include "io/results/g2o.h"
#include "optimization/line_process.h"
#include "optimization/solver.h"

namespace reconstruct::cli {

void optimize_command(const std::string& input, const std::string& output) {
  const auto cost = [](const PoseGraph& graph) {
    const std::vector<double> errors = squared_errors(graph);
    return std::accumulate(errors.begin(), errors.end(), 0.0);
  };
  const G2oGraph read = read_g2o(input);
  const PoseGraph solved = optimize_graph(read.graph).graph;
  write_g2o(output, {solved, read.ids});
  fmt::print("vertices: {}\nedges: {}\npruned loops: {}\n", read.ids.size(), read.graph.edges.size(),
             read.graph.edges.size() - solved.edges.size());
  fmt::print("chi2 before: {:.6g}\nchi2 after: {:.6g}\n", cost(read.graph), cost(solved));
}

}  // namespace reconstruct::cli
