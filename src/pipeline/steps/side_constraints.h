#pragma once

#include "methods/side_constraints.h"
#include "pipeline/values.h"

namespace reconstruct {

/// Solves a graph again with planes and priors, stores what became of them, and returns the warnings. Planes
/// are looked for in `plane_sources`, if there are any.
inline Words add_side_constraints(const Tracking& tracking, std::vector<Place> plane_sources,
                                  const Trajectory& priors, const StageFiles& output, PoseGraph& graph) {
  const SideResults results =
      apply_side_constraints({std::move(plane_sources), priors}, tracking.frames, tracking.odometry, graph);
  if (results.planes) output.write_record(files::kPlanes, *results.planes);
  if (results.priors) output.write_record(files::kPriors, *results.priors);
  return results.warnings;
}

}  // namespace reconstruct
