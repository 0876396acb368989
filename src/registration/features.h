#pragma once

#include "core/cloud.h"
#include "kernels/pyramid.h"

namespace reconstruct {

/// RootSIFT descriptors of at most about `count` keypoints. Their points are (u, v, 0), in pixels.
Features sift_keypoints(const Plane& intensity, int count);

/// Those of the keypoints that have depth, in the camera frame.
Features lifted(const Features& keypoints, const DepthImage& depth);

/// SIFT keypoints, lifted.
Features sift_features(const PyramidLevel& image, int count = 400);

}  // namespace reconstruct
