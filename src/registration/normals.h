#pragma once

#include "core/cloud.h"
#include "kernels/pyramid.h"

namespace reconstruct {

/// Normals from the neighbours within `radius`, turned to agree with each other and to point outwards.
Points estimate_normals(const Points& points, double radius);

/// The pixels that have a normal, in the camera frame. The image is on the host.
Cloud surface_of(const DepthImage& depth);

}  // namespace reconstruct
