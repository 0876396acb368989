#pragma once

#include "core/cloud.h"
#include "kernels/pyramid.h"

namespace reconstruct {

/// RootSIFT descriptors of the keypoints that have depth, in the camera frame.
Features sift_features(const PyramidLevel& image);

}  // namespace reconstruct
