#pragma once

#include "odometry/align.h"
#include "preprocess/frames.h"

namespace reconstruct {

/// Whether colour was taken through another lens, or from another spot, than depth.
///
/// A few pairs of frames are aligned by depth alone. If their intensities then match much better with the
/// colour images zoomed and shifted than as they are, the two cameras differ, and enough to matter.
bool colour_is_unregistered(const Frames& frames);

/// Leaves colour just enough weight to hold the directions that depth leaves free.
AlignmentOptions leaning_on_geometry(AlignmentOptions options);

}  // namespace reconstruct
