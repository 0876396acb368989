#pragma once

#include "sensor/frames.h"

namespace reconstruct {

/// A pixel on an outline may measure a mix of both sides. A few of them make a ramp that is steep, and much
/// steeper than the surfaces on either side of it. This drops their depth.
Frames without_mixed_pixels(const Frames& frames);

}  // namespace reconstruct
