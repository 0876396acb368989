#pragma once

#include "kernels/pyramid.h"

namespace reconstruct {

/// Depth from a network may have another scale in each frame. This returns the factor by which each frame's
/// depth is too large, given that it is right on average over two seconds or so. It returns none if a sample
/// of frames shows a steady scale.
std::vector<float> measure_depth_scales(const Frames& frames);

}  // namespace reconstruct
