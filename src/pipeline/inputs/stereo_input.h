#pragma once

#include "io/recordings/dataset.h"

namespace reconstruct {

/// Makes a stereo dataset give RGB-D frames, and checks its calibration against a few of them.
void attach_matcher(Dataset& dataset);

}  // namespace reconstruct
