#include "tracking/method.h"

#include "core/setting.h"
#include "methods/cvo/odometry.h"
#include "registration/features.h"
#include "registration/matching.h"

namespace reconstruct {
namespace {

constexpr std::array kMethods{OdometryMethod{"dense", WithColour::kNo, locate_densely},
                              OdometryMethod{"cvo", WithColour::kYes, locate_by_correlation},
                              OdometryMethod{"sparse", WithColour::kNo, locate_by_matches}};

}  // namespace

const View& HeldFrame::view(int samples) {
  if (!view_) view_.emplace(std::move(pyramid_), samples);
  return *view_;
}

const Features& HeldFrame::features() {
  if (!features_) features_ = sift_features(pyramid().front().on(cpu_backend()));
  return *features_;
}

const Cloud& HeldFrame::corners() {
  if (!corners_) corners_ = coloured_corners(pyramid().front().on(cpu_backend()), colour_);
  return *corners_;
}

Alignment TrackingProblem::assess(const Pose& reference_from_current) const {
  return assess_alignment(reference.view(alignment.samples()), current.pyramid(), reference_from_current,
                          alignment);
}

Words odometry_method_names() { return names_in(kMethods); }

const OdometryMethod& odometry_method(std::string_view name) { return find_named(kMethods, name); }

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
