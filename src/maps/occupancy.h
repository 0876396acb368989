#pragma once

#include "maps/floor_grid.h"

namespace reconstruct {

/// The greys of a ROS map.
enum Occupancy : uint8_t { kOccupied = 0, kUnknown = 205, kFree = 254 };

/// A cell is occupied if the model has surface in it between two heights above the floor. Otherwise it is
/// free if it was seen through there, its floor was seen, or the camera was carried over it.
FloorGrid occupancy_map(const UprightScan& scan, const Storey& storey, double cell, float lowest,
                        float highest);

}  // namespace reconstruct
