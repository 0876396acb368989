#pragma once

#include "pipeline/stage.h"
#include "pipeline/stored.h"

namespace reconstruct {

/// Solves a graph again with the planes and the priors that the options ask for, and writes what became of
/// them into the stage's folder. Returns the warnings.
Words apply_side_constraints(const StageContext& context, const Stored& stored, const Odometry& odometry,
                             PoseGraph& graph);

}  // namespace reconstruct
