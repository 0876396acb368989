#pragma once

#include "core/cloud.h"
#include "kernels/pyramid.h"

namespace reconstruct {

/// About 3,000 points with their colours, in the camera frame: the strongest FAST corners that have depth,
/// and where the image has too few, a regular grid as well.
Cloud coloured_corners(const PyramidLevel& image, const Image<Rgb>& colour);

}  // namespace reconstruct
