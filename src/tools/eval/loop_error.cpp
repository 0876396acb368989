#include "tools/eval/loop_error.h"

#include "core/log.h"
#include "core/parallel.h"
#include "loops/find_loops.h"

namespace reconstruct {

LoopScore score_loops(const std::vector<Loop>& loops, const std::vector<Place>& places,
                      const Odometry& odometry, const std::vector<double>& frame_times,
                      const Trajectory& reference) {
  // Two submaps that overlap this much under the true poses make a true loop.
  constexpr double kTrueLoopOverlap = 0.3;
  constexpr double kPrecise = 2;  // voxels of a submap, like the next
  constexpr double kSamePlace = 10;
  const auto truth = [&](int target, int source) -> std::optional<Pose> {
    const auto world_from_target = pose_at(reference, frame_times[odometry.keyframes()[target]]);
    const auto world_from_source = pose_at(reference, frame_times[odometry.keyframes()[source]]);
    if (!world_from_target || !world_from_source) return std::nullopt;
    return world_from_target->inverse() * *world_from_source;
  };
  const auto true_overlap = [&](int target, int source) -> std::optional<double> {
    const Place& from = places[source];
    const Place& to = places[target];
    const std::optional<Pose> pose = truth(to.submap.anchor(), from.submap.anchor());
    if (!pose || are_consecutive(source, target, places, odometry)) return std::nullopt;
    // Most pairs of a long path lie far apart, and their clouds need not be read.
    if ((*pose * from.centre - to.centre).norm() > 2 * overlap_reach(from.radius, to.radius)) return 0;
    return cloud_overlap(*from.surface(), *to.surface(), *pose);
  };

  LoopScore score;
  for (const int count : parallel_map(places.size(), [&](int target) {
         int own = 0;
         for (int source = 0; source < target; ++source)
           own += true_overlap(target, source) >= kTrueLoopOverlap ? 1 : 0;
         return own;
       })) {
    score.true_loops += count;
  }
  std::vector<double> errors;
  for (const Loop& loop : loops) {
    const std::optional<double> overlap = true_overlap(loop.target, loop.source);
    const std::optional<Pose> true_edge = truth(loop.edge.target, loop.edge.source);
    if (!overlap || !true_edge) continue;
    const Place& source = places[loop.source];
    const auto surface = source.surface();
    const Pose keyframe_from_anchor =
        odometry.graph().target_from_source(loop.edge.source, source.submap.anchor());
    const double error = rms_displacement(surface->cloud.points, *true_edge * keyframe_from_anchor,
                                          loop.edge.source_from_target.inverse() * keyframe_from_anchor);
    log::debug(
        "submaps {} and {}: true overlap {:.2f}, error {:.3f} m; by {}: overlap {:.2f}, agreement {:.2f}, "
        "correlation {:.2f}, {}",
        loop.source, loop.target, *overlap, error, loop.guess, loop.overlap, loop.agreement, loop.correlation,
        verdict_name(loop.verdict));
    if (!loop.accepted()) continue;
    errors.push_back(error);
    if (error > kSamePlace * surface->voxel) continue;
    if (error > kPrecise * surface->voxel) ++score.imprecise;
    ++score.correct;
    if (*overlap >= kTrueLoopOverlap) ++score.found;
  }
  score.accepted = errors.size();
  score.median_error = median(errors);
  return score;
}

}  // namespace reconstruct
