#pragma once

#include "labels/voting.h"
#include "tracking/method.h"

namespace reconstruct {

/// Gives the classes of the frame at a time. It may be empty.
using ClassesByTime = std::function<FrameLabels(double time)>;

/// The narrowest ℓ, in scene depths.
inline constexpr double kFinestCvoLength = 0.012;

/// Continuous visual odometry (Ghaffari et al. 2019): kernel correlation of coloured corners, and of their
/// classes. It leaves the corners with each frame, for corners_of().
OdometryMethod cvo_odometry(ClassesByTime classes = {}, double mismatch_weight = 1);

/// Of a frame that cvo_odometry() has been given.
const Cloud& corners_of(HeldFrame& frame);

/// The part of a cloud that another camera sees, with one point in each half of ℓ. Points that only one
/// camera sees would pull the views together.
IndexedCloud shared_with(const Camera& camera, const Pose& camera_from_cloud, const Cloud& cloud,
                         double length);

}  // namespace reconstruct
