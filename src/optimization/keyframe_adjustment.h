#pragma once

#include "kernels/pyramid.h"
#include "optimization/covisibility.h"
#include "registration/align.h"
#include "tracking/odometry.h"

namespace reconstruct {

/// Optimises all keyframe poses jointly on the dense residuals between covisible keyframes, in both
/// directions. The graph's edges remain as a faint prior, which holds whatever the images leave free.
/// `independent` edges come from another sensor, and keep the weight against the images that they have
/// against odometry.
std::vector<Pose> adjust_keyframes(PoseGraph graph, const Covisibility& covisible, const ViewCache& views,
                                   const Sensor& sensor, const AlignmentOptions& alignment,
                                   const std::vector<PoseEdge>& independent = {});

/// The pose of every frame: keyframes as in the graph, the others aligned with the `references` nearest of
/// them at once.
std::vector<FramePose> place_frames(const Odometry& odometry, const PoseGraph& graph,
                                    const Covisibility& covisible, const ViewCache& views,
                                    const Frames& frames, int references, const AlignmentOptions& alignment);

}  // namespace reconstruct
