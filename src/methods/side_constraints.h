#pragma once

#include "loops/places.h"
#include "methods/planes/landmarks.h"
#include "methods/priors/apply_priors.h"

namespace reconstruct {

/// What the graph may be solved with besides its edges. Each is left out when it is empty.
struct SideConstraints {
  std::vector<Place> plane_sources;
  Trajectory priors;
  Words shapes = {};  ///< Of further landmarks.
};

struct SideResults {
  std::optional<std::vector<PlaneLandmark>> planes;  ///< Of the largest component, which the results show.
  std::optional<PriorFit> priors;                    ///< Its rejected priors are frames.
  Words warnings;
  Landmarks landmarks;  ///< The planes, then the frame of the priors.

  /// Moves the planes and the priors' frame along when the nodes move: the keyframes first, and the landmarks
  /// last.
  void follow(const std::vector<Pose>& before, const std::vector<Pose>& after);
};

/// Solves a graph again, with points and lines, then with the planes, and then with the priors. Its edges
/// stay as they were measured.
SideResults apply_side_constraints(const SideConstraints& constraints, const Frames& frames,
                                   const Odometry& odometry, PoseGraph& graph);

}  // namespace reconstruct
