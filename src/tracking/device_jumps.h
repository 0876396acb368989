#pragma once

#include "registration/align.h"

// A phone that recognises a place moves its whole world at once, so its poses jump while the camera does not.
namespace reconstruct {

/// The frames that the recorder's own poses reach by a step which no hand could make, and which the images do
/// not show.
std::vector<int> find_pose_jumps(const Frames& frames, const AlignmentOptions& alignment);

/// The recorder's poses, with each of those steps replaced by the mean of the steps before and after it.
Trajectory without_jumps(const Frames& frames, const std::vector<int>& jumps);

}  // namespace reconstruct
