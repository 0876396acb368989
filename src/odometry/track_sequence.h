#pragma once

#include "core/memo.h"
#include "kernels/pyramid.h"
#include "odometry/tracker.h"

namespace reconstruct {

/// Tracks a recording in chunks that share their boundary frames. The chunks are fixed and independent, so
/// they run in parallel and the result does not depend on the number of threads.
Odometry track_sequence(const Frames& frames, const OdometryOptions& options,
                        const AlignmentOptions& alignment,
                        const Memo<std::vector<TrackedFrame>>& memo = kAlwaysCompute);

}  // namespace reconstruct
