#include "odometry/methods.h"
#include "registration/matching.h"

namespace reconstruct {

std::optional<Alignment> locate_densely(const TrackingProblem& problem) {
  const View& source = problem.reference.view(problem.alignment.samples());
  const auto from = [&](const Pose& guess) {
    return align(source, problem.current.pyramid(), guess, problem.alignment);
  };
  Alignment best = from(problem.if_moving);
  if (!best.beyond_doubt()) best = better_of(best, from(problem.if_resting));
  if (!best.beyond_doubt() && problem.options.sparse_start()) {
    const Matches matches = match_mutually(problem.current.features(), problem.reference.features());
    if (const auto matched = align_by_ransac(matches, 0.03 * problem.sensor.scene_depth))
      best = better_of(best, from(*matched));
  }
  return best;
}

}  // namespace reconstruct
