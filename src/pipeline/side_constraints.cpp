#include "pipeline/side_constraints.h"

#include "core/log.h"
#include "core/parallel.h"
#include "core/statistics.h"
#include "io/side_inputs/priors_file.h"
#include "methods/planes/landmarks.h"
#include "methods/priors/apply_priors.h"
#include "optimization/side_measurements.h"

namespace reconstruct {
namespace {

std::vector<SeenPlane> planes_of(const std::vector<Place>& places) {
  const auto patches =
      parallel_map(places.size(), [&](size_t i) { return extract_planes(places[i].surface); });
  std::vector<SeenPlane> seen;
  for (size_t i = 0; i < places.size(); ++i) {
    for (const PlanePatch& patch : patches[i]) seen.push_back({places[i].submap.anchor(), patch});
  }
  return seen;
}

/// Those of the largest component, which is the one that the results show.
void write_planes(const fs::path& file, std::vector<PlaneLandmark> planes, const Odometry& odometry,
                  const PoseGraph& graph) {
  const std::vector<FramePose> poses = odometry.frame_poses(graph);
  std::erase_if(planes, [&](const PlaneLandmark& plane) {
    return poses[odometry.keyframes()[plane.keyframes.front()]].component != 0;
  });
  write_record(file, planes);
  log::info("  {} planes", planes.size());
}

Words warnings_of(const PriorFit& fit, size_t priors, const Stored& stored) {
  constexpr double kLargeMisfit = 0.05;  // scene depths
  Words warnings;
  if (fit.misfit > kLargeMisfit * stored.sensor().scene_depth) {
    warnings.push_back(fmt::format(
        "the priors typically lie {:.0f} cm from the solution; they are noisy, or their model is bent",
        100 * fit.misfit));
  }
  if (!fit.rejected.empty()) {
    warnings.push_back(fmt::format(
        "{} of {} priors, the first at time {}, do not agree with their neighbours and were left out",
        fit.rejected.size(), priors, stored.times()[fit.rejected.front()]));
  }
  return warnings;
}

Words solve_with_priors(const StageContext& context, const Stored& stored, const Odometry& odometry,
                        PoseGraph& graph) {
  const Trajectory given = read_priors(context.settings.priors.path(), context.dataset);
  const std::vector<int> frames = match_times(times_of(given), stored.times());
  std::vector<PosePrior> priors;
  std::vector<int> frame_of_prior;
  for (size_t i = 0; i < given.size(); ++i) {
    if (frames[i] < 0 || odometry.keyframe_of(frames[i]) < 0) continue;
    priors.push_back({odometry.keyframe_of(frames[i]), odometry.keyframe_from_frame(frames[i]),
                      given[i].world_from_camera});
    frame_of_prior.push_back(frames[i]);
  }
  std::optional<PriorFit> fit = apply_priors(priors, stored.sensor().scene_depth, graph);
  if (!fit) {
    return {
        "the priors were not used: the camera hardly moves between them, or moves quite otherwise than they "
        "say; a TUM file must hold world_from_camera"};
  }
  for (int& rejected : fit->rejected) rejected = frame_of_prior[rejected];
  write_record(context.output / files::kPriors, *fit);
  log::info("  {} priors, at {:.6g} m a unit; typically {:.1f} mm from the solution", priors.size(),
            fit->metres_per_unit, 1000 * fit->misfit);
  return warnings_of(*fit, priors.size(), stored);
}

}  // namespace

Words apply_side_constraints(const StageContext& context, const Stored& stored, const Odometry& odometry,
                             PoseGraph& graph) {
  const Settings& settings = context.settings;
  PoseGraph solved = graph;  // The stored graph keeps its edges as they were measured.
  std::vector<PlaneLandmark> planes;
  if (settings.optimize.planes()) {
    settle_edges(solved);
    planes = apply_planes(planes_of(stored.places()), submap_voxel(stored.sensor()), solved);
  }
  Words warnings;
  if (!settings.priors.path().empty()) {
    settle_edges(solved);
    const std::vector<Pose> before = solved.world_from_node;
    warnings = solve_with_priors(context, stored, odometry, solved);
    for (PlaneLandmark& plane : planes) {
      const int middle = median(plane.keyframes);
      const Pose correction = solved.world_from_node[middle] * before[middle].inverse();
      plane = {correction.linear() * plane.normal, correction * plane.centre, plane.keyframes};
    }
  }
  if (settings.optimize.planes()) write_planes(context.output / files::kPlanes, planes, odometry, solved);
  graph.world_from_node = solved.world_from_node;
  graph.edges.insert(graph.edges.end(), solved.edges.begin() + std::ssize(graph.edges), solved.edges.end());
  return warnings;
}

}  // namespace reconstruct
