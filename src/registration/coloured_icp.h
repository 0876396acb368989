#pragma once

#include "registration/icp.h"

namespace reconstruct {

/// Open3D's coloured ICP (Park et al. 2017). The information is that of point-to-plane at its solution.
Registration run_coloured_icp(const IndexedCloud& source, const IndexedCloud& target, const Pose& initial);

}  // namespace reconstruct
