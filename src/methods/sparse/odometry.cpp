#include "methods/sparse/rotation_first.h"
#include "registration/matching.h"
#include "tracking/method.h"

namespace reconstruct {

std::optional<Alignment> locate_by_matches(const TrackingProblem& problem) {
  const double inlier_distance = 0.015 * problem.sensor.scene_depth;
  const Matches matches = match_by_ratio(problem.current.features(), problem.reference.features());
  std::optional<Pose> found;
  if (problem.options.sparse_solver() == "rotation_first")
    found = align_rotation_first(matches, inlier_distance, 1 / problem.sensor.camera.fx);
  if (!found) found = align_by_ransac(matches, inlier_distance);
  return found ? std::optional(problem.assess(*found)) : std::nullopt;
}

}  // namespace reconstruct
