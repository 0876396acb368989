#pragma once

#include "io/sequence.h"

namespace reconstruct {

/// Reads a few frames, fills in the image size and the median depth, and refuses a sequence whose images,
/// intrinsics or depth scale cannot be right.
void check_sequence(Sequence& sequence, bool scale_was_given, const DepthRange& usable);

}  // namespace reconstruct
