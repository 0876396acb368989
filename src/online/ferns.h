#pragma once

#include <array>

#include "sensor/frame.h"

namespace reconstruct {

/// Random ferns (Glocker et al. 2015): each compares one pixel of a small, blurred frame with thresholds of
/// its own on red, green, blue and depth, which gives four bits.
using FernCode = std::array<uint8_t, 500>;

/// The frame needs its colour. `scene_depth` sets the range of the thresholds, so it must be the same for
/// codes that are compared.
FernCode fern_code(const Frame& frame, float scene_depth);

/// The share of the ferns that differ.
double dissimilarity(const FernCode& a, const FernCode& b);

}  // namespace reconstruct
