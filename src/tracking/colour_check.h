#pragma once

#include "kernels/pyramid.h"
#include "registration/align.h"

namespace reconstruct {

/// Where colour shows a pixel of depth: zoomed about the middle of the image, then shifted.
struct ColourOffset {
  float zoom = 1;
  Eigen::Vector2f shift = Eigen::Vector2f::Zero();  ///< pixels
};

/// Nothing unless colour was taken through another lens, or from another spot, than depth.
///
/// Where a surface ends in depth, colour has an edge too. If, over a few frames, those edges meet clearly
/// better with the colour images zoomed or shifted, the two cameras differ.
std::optional<ColourOffset> find_colour_offset(const Frames& frames);

}  // namespace reconstruct
