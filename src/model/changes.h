#pragma once

#include "model/fused_frames.h"

namespace reconstruct {

/// Where the scene changed, the model keeps the latest state. Later frames may see through only a part of a
/// thing's old place, so the whole thing is masked in the earlier ones: as far as a gap in depth, or a
/// concave crease, such as where it stood on the floor.
Frames without_past_states(const FusedFrames& fused);

}  // namespace reconstruct
