#pragma once

#include "tracking/method.h"

namespace reconstruct {

/// Continuous visual odometry (Ghaffari et al. 2019): kernel correlation of coloured corners.
OdometryMethod cvo_odometry();

}  // namespace reconstruct
