#pragma once

#include "core/grid.h"
#include "surfels/surfel_map.h"

namespace reconstruct {

/// The cells of a grid that lie within the truncation band about the frame's surface, without repeats.
std::vector<Cell> touched_cells(const PosedFrame& frame, float cell_size, float min_truncation);

}  // namespace reconstruct
