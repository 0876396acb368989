#pragma once

#include "kernels/pyramid.h"
#include "registration/align.h"
#include "tracking/odometry.h"

namespace reconstruct {

/// Fits the noise curve σ(z) to the differences between frames and their keyframes; a lost frame is compared
/// with the one before it. The curve is raised if it falls below `least` at the scene's depth, because
/// tolerances must also cover the errors of poses. Where too little can be compared, `least` is returned.
DepthNoise measure_noise(const Frames& frames, const Odometry& odometry, const AlignmentOptions& alignment,
                         const DepthNoise& least, const Backend& backend);

}  // namespace reconstruct
