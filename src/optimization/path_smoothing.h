#pragma once

#include <span>

#include "sensor/frames.h"
#include "tracking/odometry.h"

namespace reconstruct {

/// Takes the jitter out of one recording's path. Images hardly tell a small step from a small turn, so each
/// frame errs along that direction, while a hand moves smoothly.
///
/// The acceleration is taken as white noise, and a frame's covariance as a multiple of the inverse of its
/// information. Both sizes are the likeliest, but the multiple is at most `max_inflation`, so that a path
/// that really jerks stays as it is. Each frame turns as it moves, and keeps its fit with the images.
void smooth_path(const Frames& frames, const Odometry& odometry, double max_inflation,
                 std::span<FramePose> poses);

}  // namespace reconstruct
