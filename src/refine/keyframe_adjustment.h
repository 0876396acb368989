#pragma once

#include "refine/covisibility.h"
#include "registration/align.h"

namespace reconstruct {

/// Optimises all keyframe poses jointly on the dense residuals between covisible keyframes, in both
/// directions. The graph's edges remain as a faint prior, which holds whatever the images leave free.
std::vector<Pose> adjust_keyframes(PoseGraph graph, const Covisibility& covisible, const ViewCache& views,
                                   const Sensor& sensor, const AlignmentOptions& alignment);

}  // namespace reconstruct
