#include "methods/side_constraints.h"

#include "core/log.h"
#include "core/parallel.h"
#include "core/statistics.h"
#include "methods/landmarks/global_graph.h"
#include "optimization/side_measurements.h"

namespace reconstruct {
namespace {

std::vector<SeenPlane> planes_of(const std::vector<Place>& places) {
  const auto patches =
      parallel_map(places.size(), [&](size_t i) { return extract_planes(*places[i].surface()); });
  std::vector<SeenPlane> seen;
  for (size_t i = 0; i < places.size(); ++i) {
    for (const PlanePatch& patch : patches[i]) seen.push_back({places[i].submap.anchor(), patch});
  }
  return seen;
}

std::vector<PlaneLandmark> in_largest_component(std::vector<PlaneLandmark> planes, const Odometry& odometry,
                                                const PoseGraph& graph) {
  const std::vector<FramePose> poses = odometry.frame_poses(graph);
  std::erase_if(planes, [&](const PlaneLandmark& plane) {
    return poses[odometry.keyframes()[plane.keyframes.front()]].component != 0;
  });
  log::info("  {} planes", planes.size());
  return planes;
}

Words warnings_of(const PriorFit& fit, size_t priors, const Frames& frames) {
  constexpr double kLargeMisfit = 0.05;  // scene depths
  Words warnings;
  if (fit.misfit > kLargeMisfit * frames.sensor.scene_depth) {
    warnings.push_back(fmt::format(
        "the priors typically lie {:.0f} cm from the solution, so the images do not bear them out",
        100 * fit.misfit));
  }
  if (!fit.rejected.empty()) {
    warnings.push_back(fmt::format(
        "{} of {} priors, the first at time {}, do not agree with their neighbours and were left out",
        fit.rejected.size(), priors, frames.stamp(fit.rejected.front())));
  }
  return warnings;
}

void solve_with_priors(const Trajectory& given, const Frames& frames, const Odometry& odometry,
                       PoseGraph& graph, SideResults& results) {
  const std::vector<int> matched = match_times(times_of(given), frames.timeline.stamps());
  std::vector<PosePrior> priors;
  std::vector<int> frame_of_prior;
  for (size_t i = 0; i < given.size(); ++i) {
    if (matched[i] < 0 || odometry.keyframe_of(matched[i]) < 0) continue;
    priors.push_back({odometry.keyframe_of(matched[i]), odometry.keyframe_from_frame(matched[i]),
                      given[i].world_from_camera});
    frame_of_prior.push_back(matched[i]);
  }
  std::optional<PriorFit>& fit = results.priors =
      apply_priors(priors, frames.sensor.scene_depth, graph, &results.landmarks);
  if (!fit) {
    results.warnings = {"the priors were not used: " +
                        why_unusable(priors, frames.sensor.scene_depth, graph)};
    return;
  }
  for (int& rejected : fit->rejected) rejected = frame_of_prior[rejected];
  log::info("  {} priors, at {:.6g} m a unit; typically {:.1f} mm from the solution", priors.size(),
            fit->metres_per_unit, 1000 * fit->misfit);
  results.warnings = warnings_of(*fit, priors.size(), frames);
}

/// Each plane moves with the middle one of the keyframes that saw it.
void move_planes(const std::vector<Pose>& before, const std::vector<Pose>& after, SideResults& results) {
  if (!results.planes) return;
  for (PlaneLandmark& plane : *results.planes) {
    const int middle = median(plane.keyframes);
    const Pose correction = after[middle] * before[middle].inverse();
    plane = {correction.linear() * plane.normal, correction * plane.centre, plane.keyframes};
  }
}

}  // namespace

void SideResults::follow(const std::vector<Pose>& before, const std::vector<Pose>& after) {
  move_planes(before, after, *this);
  const size_t last = before.size() - 1;
  if (priors) priors->world_from_priors = after[last] * before[last].inverse() * priors->world_from_priors;
}

SideResults apply_side_constraints(const SideConstraints& constraints, const Frames& frames,
                                   const Odometry& odometry, PoseGraph& graph) {
  PoseGraph solved = graph;
  SideResults results;
  if (!constraints.shapes.empty()) {
    settle_edges(solved);
    log::info("  {} points and lines", apply_landmarks(constraints.shapes, frames, odometry, solved));
  }
  if (!constraints.plane_sources.empty()) {
    settle_edges(solved);
    results.planes = apply_planes(planes_of(constraints.plane_sources), submap_voxel(frames.sensor), solved,
                                  &results.landmarks);
  }
  if (!constraints.priors.empty()) {
    settle_edges(solved);
    const std::vector<Pose> before = solved.world_from_node;
    solve_with_priors(constraints.priors, frames, odometry, solved, results);
    move_planes(before, solved.world_from_node, results);
  }
  if (results.planes) results.planes = in_largest_component(*results.planes, odometry, solved);
  graph.world_from_node = solved.world_from_node;
  graph.edges.insert(graph.edges.end(), solved.edges.begin() + std::ssize(graph.edges), solved.edges.end());
  return results;
}

}  // namespace reconstruct
