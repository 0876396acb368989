// The commands that run one algorithm on files from other programs.
#include <fmt/core.h>

#include <numeric>

#include "commands.h"
#include "core/log.h"
#include "io/results/g2o.h"
#include "io/results/ply.h"
#include "io/results/trajectory_file.h"
#include "methods/cvo/search.h"
#include "methods/equivariant/registration.h"
#include "optimization/line_process.h"
#include "optimization/solver.h"
#include "registration/register.h"

namespace reconstruct::cli {

void register_command(const RegisterArguments& arguments) {
  const auto& [source, target, method, weights] = arguments;
  if (method != "equivariant" && !weights.empty()) throw InputError("--weights needs --method equivariant");
  const VectorEncoder encoder =
      weights.empty() ? VectorEncoder() : VectorEncoder(read_file(weights), weights);
  CloudOrigin source_origin;
  CloudOrigin target_origin;
  Cloud from = read_ply_cloud(source, &source_origin);
  Cloud to = read_ply_cloud(target, &target_origin);
  std::string doubt = "they share too little distinctive shape";
  double score = 0;
  const std::optional<Registration> found =
      method == "cvo"           ? register_by_correlation(std::move(from), std::move(to), &doubt, &score)
      : method == "equivariant" ? register_equivariantly(std::move(from), std::move(to), encoder, &doubt)
                                : register_clouds(std::move(from), std::move(to), {}, &doubt);
  if (!found)
    throw ReconstructionError(fmt::format("{} and {} could not be aligned: {}", source, target, doubt));
  if (method == "cvo") log::info("the alignment score is {:.2f}", score);
  if (method != "cvo" || found->rms > 0)
    log::info("{:.0f}% of the source overlaps, with a spread of {:.3g}", 100 * found->inlier_share,
              found->rms);
  // Millions of metres from the origin, the ninth decimal of a rotation moves a point by millimetres.
  const int decimals = source_origin->isZero() ? 9 : 15;
  fmt::print("{}", matrix_rows(Eigen::Translation3d(*target_origin) * found->target_from_source *
                                   Eigen::Translation3d(-*source_origin),
                               decimals));
}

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
