#pragma once

#include "inertial/gravity.h"
#include "pipeline/values.h"

namespace reconstruct {

/// What the IMUs of the recordings say of the keyframes, with their true information. Each recording's
/// gravity adds a node to the graph.
Edges inertial_edges(const Tracking& tracking, PoseGraph& graph, Words& warnings);

/// Up in the world of the main component, by the first recording whose IMU shows it.
std::optional<KnownUp> up_by_imu(const Tracking& tracking, const std::vector<FramePose>& poses);

}  // namespace reconstruct
