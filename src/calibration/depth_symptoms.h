#pragma once

#include "reconstruct/image.h"
#include "reconstruct/rig.h"

// Faults of a driver or a sensor that show in one depth image as it was recorded. They put the same false
// surface into many frames, so fusion cannot outvote them.
namespace reconstruct {

/// Whether holes were filled with the last value of their row. That makes long runs of one value, and where
/// that is noisy, many of them stand out from the rows both above and below. No real surface does so.
bool has_filled_holes(const Image<float>& depth);

/// Whether the range of a time-of-flight camera wraps: along a line, it rises to its largest value and goes
/// on rising from nearly 0.
bool has_wrapped_range(const Image<float>& depth, const Camera& camera);

}  // namespace reconstruct
