#pragma once

#include "kernels/pyramid.h"

namespace reconstruct {

struct FramePair {
  int source = 0;
  int target = 0;
  Pose target_from_source = Pose::Identity();
};

/// At most `count` pairs, spread over the recording, with no frame in two. Each has a good common view, and
/// is turned about as far as that allows: only rotation shows the focal length.
std::vector<FramePair> choose_pairs(const Frames& frames, const std::vector<FramePose>& path, size_t count);

}  // namespace reconstruct
