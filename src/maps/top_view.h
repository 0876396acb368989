#pragma once

#include "maps/floor_grid.h"

namespace reconstruct {

/// What faces up in a storey, below the height of a door, on white. Its first row is that of the largest y.
Image<Rgb> top_view(const UprightScan& scan, const Storey& storey, const Eigen::AlignedBox2d& extent);

}  // namespace reconstruct
