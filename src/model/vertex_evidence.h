#pragma once

#include "model/fused_frames.h"
#include "model/surface.h"

namespace reconstruct {

/// A volume must guess what lies just behind each surface. The guess leaves fins behind outlines and lips on
/// edges, and swells a thin board. So each vertex is compared with the frames that face it: it moves to where
/// they measured the surface, and is dropped if none did, or if many more saw through it.
void hold_to_evidence(const FusedFrames& fused, Progress& progress, Surface& surface);

}  // namespace reconstruct
