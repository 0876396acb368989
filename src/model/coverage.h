#pragma once

#include "core/trajectory.h"
#include "sensor/frames.h"

namespace reconstruct {

/// Leaves out most of the `candidates` that show only what enough of those before them have shown, from as
/// near and from the same side. So the work on a model grows with its surface, and hardly with the time spent
/// there.
std::vector<int> frames_that_add(const std::vector<int>& candidates, const std::vector<FramePose>& poses,
                                 const Frames& frames);

}  // namespace reconstruct
