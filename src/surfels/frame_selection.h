#pragma once

#include <vector>

#include "core/trajectory.h"
#include "sensor/frame.h"

namespace reconstruct {

/// Those of `candidates` that add something to a model: the first, the last, and each that shifts the scene
/// by `min_motion` scene depths. A camera that rests still gives a few, so that noise averages out.
std::vector<int> frames_worth_fusing(const std::vector<int>& candidates, const std::vector<FramePose>& poses,
                                     const Sensor& sensor, double min_motion);

}  // namespace reconstruct
