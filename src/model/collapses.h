#pragma once

#include "model/quadric.h"
#include "model/surface.h"

namespace reconstruct {

/// A surface that remembers, at each vertex, what it was before it was simplified.
struct CollapsingSurface : Surface {
  std::vector<Quadric> quadrics;
  std::vector<float> drifts;  ///< How far a rim has moved, m.
};

/// Collapses edges within `tolerance` voxels, until a pass leaves more than the share `settled` of the
/// triangles. The vertices keep their numbers.
void collapse_edges(double tolerance, double settled, CollapsingSurface& surface);

}  // namespace reconstruct
