#pragma once

#include "registration/icp.h"

namespace reconstruct {

/// The reach goes to the next point, also along a diagonal.
inline constexpr Pairing kColouredPairing{.probes = 5000, .reach_in_voxels = 1.5, .min_normal_cosine = -2};

/// Coloured ICP (Park et al. 2017), with Open3D's weights. The information is that of point-to-plane at its
/// solution.
Registration run_coloured_icp(const IndexedCloud& source, const IndexedCloud& target, const Pose& initial);

}  // namespace reconstruct
