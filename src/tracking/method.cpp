#include "tracking/method.h"

#include "registration/features.h"
#include "registration/matching.h"

namespace reconstruct {
namespace {

Alignment locate_densely(const TrackingProblem& problem, bool sparse_start) {
  const View& source = problem.reference.view(problem.alignment.samples());
  const auto from = [&](const Pose& guess) {
    return align(source, problem.current.pyramid(), guess, problem.alignment);
  };
  Alignment best = from(problem.if_moving);
  if (!best.beyond_doubt()) best = better_of(best, from(problem.if_resting));
  if (!best.beyond_doubt() && problem.as_before) best = better_of(best, from(*problem.as_before));
  // Matches cost as much as twenty alignments. They would only lead back to a start that was tried already.
  const double depth = problem.sensor.scene_depth;
  const bool is_expected =
      problem.as_before || displacement(problem.if_moving.inverse() * best.world_from_target, depth) <
                               kSparseInlierDistance * depth;
  if (sparse_start && !best.beyond_doubt() && !(is_expected && best.credible())) {
    if (const std::optional<Pose> matched = start_from_matches(problem))
      best = better_of(best, from(*matched));
  }
  return best;
}

}  // namespace

const View& HeldFrame::view(int samples) {
  if (!view_) view_.emplace(std::move(pyramid_), samples);
  return *view_;
}

const Features& HeldFrame::features() {
  if (!features_) features_ = sift_features(pyramid().front().on(cpu_backend()));
  return *features_;
}

Alignment TrackingProblem::assess(const Pose& reference_from_current) const {
  return assess_alignment(reference.view(alignment.samples()), current.pyramid(), reference_from_current,
                          alignment);
}

std::optional<Pose> start_from_matches(const TrackingProblem& problem) {
  return align_by_ransac(match_mutually(problem.current.features(), problem.reference.features()),
                         kSparseInlierDistance * problem.sensor.scene_depth);
}

OdometryMethod dense_odometry(bool sparse_start) {
  return {[=](const TrackingProblem& problem) { return locate_densely(problem, sparse_start); }};
}

}  // namespace reconstruct
