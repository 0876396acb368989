#include "core/log.h"
#include "io/results/g2o.h"
#include "io/results/trajectory_file.h"
#include "pipeline/side_constraints.h"
#include "pipeline/stage.h"
#include "pipeline/stored.h"

namespace reconstruct {
namespace {

void run(StageContext& context) {
  const Stored stored(context.workspace);
  const Odometry odometry = stored.odometry();
  const PoseGraph graph = stored.graph("loops", odometry);
  GraphSolution solution =
      optimize_graph(graph, context.settings.optimize.tolerance() * stored.sensor().scene_depth);

  std::string weights = "# source keyframe, target keyframe, line-process weight\n";
  for (size_t i = 0; i < graph.edges.size(); ++i) {
    if (graph.edges[i].is_loop)
      weights +=
          fmt::format("{} {} {:.6f}\n", graph.edges[i].source, graph.edges[i].target, solution.weights[i]);
  }
  write_file(context.output / "weights.txt", weights);
  log::info("  {} loops pruned", graph.edges.size() - solution.graph.edges.size());

  context.warnings = apply_side_constraints(context, stored, odometry, solution.graph);
  write_g2o(context.output / files::kGraph, {solution.graph, {}});
  write_tum_trajectory(context.output / files::kTrajectory,
                       stored.trajectory(odometry.frame_poses(solution.graph)));
}

}  // namespace

Stage optimize_stage(const Settings& settings) {
  Stage stage{"optimize", 1, {"optimize"}, {"preprocess", "odometry", "loops"}, run};
  if (settings.optimize.planes()) stage.inputs.emplace_back("submaps");
  if (!settings.priors.path().empty()) stage.inputs.emplace_back("priors");
  return stage;
}

}  // namespace reconstruct
