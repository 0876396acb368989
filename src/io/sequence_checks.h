#pragma once

#include "io/sequence.h"

namespace reconstruct {

/// Reads a few depth images, fills in the image size and the median depth, and refuses a sequence whose
/// camera or depth scale cannot be right.
void check_sequence(Sequence& sequence);

}  // namespace reconstruct
