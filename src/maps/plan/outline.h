#pragma once

#include "maps/plan/floor_plan.h"

namespace reconstruct {

/// The outermost closed way along a room's borders, without the steps that skirting boards, pictures and
/// frames make.
std::vector<Wall> simple_outline(std::vector<Wall> borders);

/// Fits each wall to the points on it, notes where those are, and puts the corners where the walls meet.
void fit_outline(const SurfacePoints& standing, std::vector<Wall>& walls);

}  // namespace reconstruct
