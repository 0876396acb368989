#pragma once

#include "online/live_tracker.h"

namespace reconstruct {

/// Keeps keyframes compressed: the first `memory` bytes of them in memory, and the rest in a temporary file
/// that has no name. `max_depth` is that of preprocessing.
FramePacker keyframe_store(float max_depth, size_t memory);

}  // namespace reconstruct
