#pragma once

#include "io/recordings/dataset.h"

namespace reconstruct {

/// Reads a few frames, fills in the image size and the median depth, and refuses a sequence whose images,
/// intrinsics or depth scale cannot be right.
void check_dataset(Dataset& dataset, bool scale_was_given, const DepthRange& usable);

}  // namespace reconstruct
