#pragma once

#include "kernels/pyramid.h"
#include "optimization/covisibility.h"
#include "registration/align.h"
#include "tracking/odometry.h"

namespace reconstruct {

/// The pose of every frame: keyframes as in the graph, the others aligned with the `references` nearest of
/// them at once.
std::vector<FramePose> place_frames(const Odometry& odometry, const PoseGraph& graph,
                                    const Covisibility& covisible, const ViewCache& views,
                                    const Frames& frames, int references, const AlignmentOptions& alignment,
                                    const Backend& backend = cpu_backend());

}  // namespace reconstruct
