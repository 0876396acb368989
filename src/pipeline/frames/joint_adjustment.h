#pragma once

#include "optimization/keyframe_adjustment.h"
#include "pipeline/values.h"

namespace reconstruct {

/// Adds their nodes to a graph, and returns their edges. Those were weighed against one pair of images for
/// each keyframe, and are scaled to weigh as much against all that are covisible.
Edges add_landmarks(const Landmarks& landmarks, const Covisibility& covisible, PoseGraph& graph);

/// Adjusts the keyframes of a graph together with the sensors of their recordings.
Adjustment adjust_with_sensors(const Tracking& tracking, const PoseGraph& graph,
                               const Covisibility& covisible, const OtherEdges& others,
                               const AlignmentOptions& alignment, const Machine& machine);

void report_adjustment(const Adjustment& adjustment, Words& warnings);

/// The recordings, with the terms and the camera files that the adjustment gives them.
std::vector<CalibratedRecording> recalibrated(std::vector<CalibratedRecording> recordings,
                                              const Adjustment& adjustment);

}  // namespace reconstruct
