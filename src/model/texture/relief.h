#pragma once

#include "model/texture/warps.h"

namespace reconstruct {

/// Where the surface lies too high or too low, a probe shifts between the photographs by their parallax. This
/// moves the vertices along their normals, smoothly, to undo what the warps leave of the shifts, and takes
/// that part out of them. Rims stay, so tiles still meet.
void fit_relief(const std::vector<Ranking>& rankings, ProbeShifts& shifts, Mesh& mesh);

}  // namespace reconstruct
