#pragma once

#include <optional>
#include <string>

#include "methods/priors/prior.h"
#include "optimization/side_measurements.h"

namespace reconstruct {

/// A point p of the priors' frame lies at world_from_priors·(metres_per_unit·p).
struct PriorFit {
  double metres_per_unit = 1;
  Pose world_from_priors = Pose::Identity();
  double edge_weight = 1;     ///< See solve_with().
  double misfit = 0;          ///< The median distance that is left between a camera and its prior, m.
  std::vector<int> rejected;  ///< Priors, by their place in the list.
};

/// Solves for the poses together with the priors' frame and scale (Yang 2019). Parts of the graph that only
/// the priors connect are joined by an edge. `priors` are in order of time. Their frame is added to `solved`
/// as a node at the origin.
///
/// Nothing, with the graph unchanged, when the priors do not show the camera move as the graph does.
std::optional<PriorFit> apply_priors(const std::vector<PosePrior>& priors, double scene_depth,
                                     PoseGraph& graph, Landmarks* solved = nullptr);

/// The cause, where that has returned nothing.
std::string why_unusable(const std::vector<PosePrior>& priors, double scene_depth, const PoseGraph& graph);

}  // namespace reconstruct
