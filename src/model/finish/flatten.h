#pragma once

#include "model/plane_fit.h"
#include "model/surface.h"

namespace reconstruct {

/// A part of a surface that is flat.
struct FlatPatch {
  Plane3f plane;
  Eigen::AlignedBox3f extent;
  float area = 0;  ///< About, m².
};

/// Finds the regions that are flat within their own scatter, and moves their vertices onto their planes. What
/// stands out of that scatter stays, and so does a surface that bends steadily. Returns the largest first.
std::vector<FlatPatch> flatten_planes(Surface& surface);

}  // namespace reconstruct
