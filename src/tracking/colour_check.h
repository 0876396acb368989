#pragma once

#include "kernels/pyramid.h"
#include "registration/align.h"

namespace reconstruct {

/// Whether colour was taken through another lens, or from another spot, than depth.
///
/// Where a surface ends in depth, colour has an edge too. If, over a few frames, those edges meet clearly
/// better with the colour images zoomed or shifted, the two cameras differ.
bool colour_is_unregistered(const Frames& frames);

/// Leaves colour just enough weight to hold the directions that depth leaves free.
AlignmentOptions leaning_on_geometry(AlignmentOptions options);

}  // namespace reconstruct
