#pragma once

#include "kernels/pyramid.h"

namespace reconstruct {

/// A polished floor or table returns the depth of what it mirrors, which lies beneath it. This finds the
/// largest plane that faces up in the frames `posed`, and drops the depth that was measured through a place
/// where that plane is solid. It keeps a reference to the poses.
Frames without_reflections(const Frames& frames, const std::vector<FramePose>& poses,
                           const std::vector<int>& posed);

}  // namespace reconstruct
