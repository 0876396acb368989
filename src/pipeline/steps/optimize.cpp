#include "core/log.h"
#include "io/results/g2o.h"
#include "optimization/line_process.h"
#include "optimization/outvoting.h"
#include "optimization/solver.h"
#include "pipeline/steps.h"
#include "pipeline/steps/side_constraints.h"

namespace reconstruct {
namespace {

void solve_with_device(const Edges& device_edges, PoseGraph& graph) {
  constexpr int kIterations = 20;
  if (device_edges.empty()) return;
  graph.edges.insert(graph.edges.end(), device_edges.begin(), device_edges.end());
  solve_graph(graph, std::vector(graph.edges.size(), kTrusted), kIterations);
}

std::string weights_text(const PoseGraph& graph, const GraphSolution& solution) {
  std::string text = "# source keyframe, target keyframe, line-process weight\n";
  for (size_t i = 0; i < graph.edges.size(); ++i) {
    const PoseEdge& edge = graph.edges[i];
    if (edge.is_loop) text += fmt::format("{} {} {:.6f}\n", edge.source, edge.target, solution.weights[i]);
  }
  return text;
}

struct OptimizeStep {
  static constexpr StepId kId{"optimize", 4};

  const Tracking& tracking;
  const Loops& loops;
  const std::vector<Place>& plane_sources;
  const Trajectory& priors;
  const OptimizeOptions& options;

  void finish(Draft& draft) const {
    std::vector<size_t> outvoted;
    const double tolerance = tracking.loop_tolerance(options.tolerance());
    GraphSolution solution =
        options.screening()
            ? optimize_with_doubts(loops.graph, tolerance, tracking.odometry.doubtful_steps(), &outvoted)
            : optimize_graph(loops.graph, tolerance, false);
    draft.files.write("weights.txt", weights_text(loops.graph, solution));
    log::info("  {} loops pruned", loops.graph.edges.size() - solution.graph.edges.size());
    if (!outvoted.empty()) log::info("  {} steps of the odometry outvoted by loops", outvoted.size());
    solve_with_device(tracking.device_edges(), solution.graph);
    const SideResults side = apply_side_constraints({plane_sources, priors, options.landmarks()},
                                                    tracking.frames, tracking.odometry, solution.graph);
    store(side, draft.files);
    draft.warnings = side.warnings;
    draft.files.write(files::kGraph, g2o_text({solution.graph, {}}));
    write_trajectories(tracking.frames, tracking.odometry.frame_poses(solution.graph), draft.files);
  }
};

std::vector<Place> places_of(const Submaps& submaps, const Machine& machine) {
  return submaps.places(machine.cached_places());
}

PoseGraph load_optimized(const StageFiles& stored, const Tracking& tracking) {
  return load_graph(stored, tracking.odometry);
}

}  // namespace

Planned<PoseGraph> Steps::optimize(const LoopClosed& whole) const {
  const auto plane_sources = settings_.optimize.planes() ? derive(places_of, whole.submaps, machine_)
                                                         : Planned<std::vector<Place>>();
  const auto stored =
      plan_.add<OptimizeStep>(0, whole.odometry, whole.loops, plane_sources, priors(), settings_.optimize);
  return derive(load_optimized, stored, whole.odometry);
}

}  // namespace reconstruct
