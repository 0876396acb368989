#pragma once

#include "calibration/movers.h"

namespace reconstruct {

/// The parts of the image that stay as they are while the rest changes. Each is a mask for frame 0, or none.
struct SteadyParts {
  /// Those that never have depth, such as the border that rectifying leaves. They show nothing of the scene.
  Movers margin;
  /// The margin, and the surfaces in front of the scene. Those may be fixed to the camera, or be a plain
  /// floor under a robot, so they are only a hypothesis.
  Movers with_surfaces;
};

SteadyParts find_steady_parts(const Frames& frames);

}  // namespace reconstruct
