#pragma once

#include "maps/plan/cell_complex.h"
#include "maps/plan/floor_plan.h"

namespace reconstruct {

/// Chooses the cells that are indoors by a minimum cut: they should hold what was seen through, and their
/// outline should be short and lie on walls. Walls then part them into rooms. Returns the borders of each, in
/// no order.
std::vector<std::vector<Wall>> room_borders(const CellComplex& complex, const std::vector<WallLine>& walls,
                                            const FloorGrid& seen);

}  // namespace reconstruct
