#pragma once

#include "model/surface.h"

namespace reconstruct {

/// In voxels. A photograph should hold whole triangles.
inline constexpr float kLongestEdge = 20;

/// Collapses edges while the surface moves by less than `tolerance` of the voxel at that place (root mean
/// square), so a far wall and a near object lose the same share of their detail. Rims move by at most a
/// voxel, and holes and handles stay. The tolerance grows for as long as more than `max_triangles` are left.
Surface simplified(Surface surface, double tolerance, size_t max_triangles);

}  // namespace reconstruct
