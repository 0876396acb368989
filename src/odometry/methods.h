#pragma once

#include "odometry/held_frame.h"
#include "odometry/options.h"
#include "registration/align.h"

namespace reconstruct {

/// What the tracker asks of a method: reference_from_current.
struct TrackingProblem {
  HeldFrame& reference;
  HeldFrame& current;
  Pose if_moving;   ///< The answer at constant velocity.
  Pose if_resting;  ///< The answer if the camera has not moved since the frame before.
  const Sensor& sensor;
  const OdometryOptions& options;
  const AlignmentOptions& alignment;

  /// The fit and the information at a pose. Every method is judged by these, so that the later stages need
  /// not know which one ran.
  Alignment assess(const Pose& reference_from_current) const;
};

/// One value of `odometry.method`.
struct OdometryMethod {
  std::string_view name;
  WithColour colour;
  std::optional<Alignment> (*locate)(const TrackingProblem& problem);
};

const OdometryMethod& odometry_method(std::string_view name);

/// Dense alignment from constant velocity, then from rest, then from sparse matches, until one is beyond
/// doubt.
std::optional<Alignment> locate_densely(const TrackingProblem& problem);
/// Continuous visual odometry (Ghaffari et al. 2019): kernel correlation of coloured corners.
std::optional<Alignment> locate_by_correlation(const TrackingProblem& problem);
/// SIFT matches that pass the ratio test, and RANSAC.
std::optional<Alignment> locate_by_matches(const TrackingProblem& problem);

}  // namespace reconstruct
