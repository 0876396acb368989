#pragma once

#include "core/features.h"
#include "preprocess/pyramid.h"

namespace reconstruct {

/// RootSIFT descriptors of the keypoints that have depth, in the camera frame.
Features sift_features(const PyramidLevel& image);

}  // namespace reconstruct
