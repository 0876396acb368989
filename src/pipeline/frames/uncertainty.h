#pragma once

#include "optimization/keyframe_adjustment.h"
#include "pipeline/values.h"

namespace reconstruct {

/// uncertainty.txt: the standard deviations of the poses of the first recording's main component.
std::string uncertainty_text(const Tracking& tracking, const Adjustment& adjustment,
                             const std::vector<FramePose>& poses);

}  // namespace reconstruct
