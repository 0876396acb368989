#include "tools/eval/loop_error.h"

#include "core/log.h"
#include "core/parallel.h"
#include "loops/find_loops.h"

namespace reconstruct {

LoopScore score_loops(const std::vector<Loop>& loops, const std::vector<Place>& places,
                      const Odometry& odometry, const std::vector<double>& frame_times,
                      const Trajectory& reference) {
  constexpr double kMaxError = 2;  // voxels of a submap
  const auto truth = [&](int target, int source) -> std::optional<Pose> {
    const auto world_from_target = pose_at(reference, frame_times[odometry.keyframes()[target]]);
    const auto world_from_source = pose_at(reference, frame_times[odometry.keyframes()[source]]);
    if (!world_from_target || !world_from_source) return std::nullopt;
    return world_from_target->inverse() * *world_from_source;
  };
  const auto true_overlaps = parallel_map(places.size(), [&](size_t target) {
    std::vector<std::optional<double>> overlaps(target);
    for (size_t source = 0; source < target; ++source) {
      const std::optional<Pose> pose = truth(places[target].submap.anchor(), places[source].submap.anchor());
      if (pose && !are_consecutive(source, target, places, odometry))
        overlaps[source] = cloud_overlap(places[source].surface, places[target].surface, *pose);
    }
    return overlaps;
  });

  LoopScore score;
  for (const auto& overlaps : true_overlaps) {
    score.true_loops += std::count_if(overlaps.begin(), overlaps.end(),
                                      [](const auto& overlap) { return overlap >= kTrueLoopOverlap; });
  }
  std::vector<double> errors;
  for (const Loop& loop : loops) {
    const std::optional<double> overlap = true_overlaps[loop.target][loop.source];
    const std::optional<Pose> true_edge = truth(loop.edge.target, loop.edge.source);
    if (!overlap || !true_edge) continue;
    const Place& source = places[loop.source];
    const Pose keyframe_from_anchor =
        odometry.graph().target_from_source(loop.edge.source, source.submap.anchor());
    const double error = rms_displacement(source.surface.cloud.points, *true_edge * keyframe_from_anchor,
                                          loop.edge.source_from_target.inverse() * keyframe_from_anchor);
    log::debug(
        "submaps {} and {}: true overlap {:.2f}, error {:.3f} m; by {}: overlap {:.2f}, agreement {:.2f}, "
        "correlation {:.2f}, {}",
        loop.source, loop.target, *overlap, error, loop.guess, loop.overlap, loop.agreement, loop.correlation,
        verdict_name(loop.verdict));
    if (!loop.accepted()) continue;
    errors.push_back(error);
    if (error > kMaxError * source.surface.voxel) continue;
    ++score.correct;
    if (*overlap >= kTrueLoopOverlap) ++score.found;
  }
  score.accepted = errors.size();
  score.median_error = median(errors);
  return score;
}

}  // namespace reconstruct
