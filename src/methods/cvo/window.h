#pragma once

#include "methods/cvo/odometry.h"

namespace reconstruct {

/// RKHS bundle adjustment as odometry (Zhang 2024). CVO places each frame, and whenever one becomes a
/// keyframe, the correlation of all pairs among the latest four is maximised.
OdometryMethod windowed_cvo_odometry(ClassesByTime classes = {}, double mismatch_weight = 1);

}  // namespace reconstruct
