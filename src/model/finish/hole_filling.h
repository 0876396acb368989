#pragma once

#include "model/finish/flatten.h"
#include "model/finish/free_space.h"

namespace reconstruct {

/// Continues the surface from rim to rim, where a plane or a gentle curve leads from one to the other through
/// no free space. This closes holes and bays, and joins islands. The new triangles are appended, and use the
/// old vertices. A vertex with a voxel of 0 gets none.
///
/// It is an advancing front, on which each edge takes the tip that a Delaunay triangulation would give it.
void fill_holes(const FreeSpace& free_space, const std::vector<FlatPatch>& patches, Surface& surface);

/// Spans each short rim that is left with the triangles of least area, unless frames saw through those.
void close_small_holes(const FreeSpace& free_space, Surface& surface);

}  // namespace reconstruct
