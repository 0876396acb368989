#pragma once

#include "core/setting.h"
#include "sensor/frames.h"
#include "tracking/odometry.h"

namespace reconstruct {

/// Solves for all keyframes together with the points and lines that at least three of them see (Asmanis
/// 2021), and returns the number of those. `shapes` holds "points" or "lines". Sightings are associated at
/// the graph's poses, so its loops must be closed already.
size_t apply_landmarks(const Words& shapes, const Frames& frames, const Odometry& odometry, PoseGraph& graph);

}  // namespace reconstruct
