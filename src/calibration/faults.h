#pragma once

#include "calibration/movers.h"
#include "calibration/vignette.h"

// Faults that some recordings have and most do not. Each is a hypothesis: it is taken only if the frames
// clearly fit better with it.
namespace reconstruct {

struct Faults {
  /// One mask for all frames: a margin, or a thumb, a gripper or a robot's body.
  Movers fixed_in_view;
  /// The factor by which each frame's depth is too large. Empty where the scale is steady.
  std::vector<float> depth_scales;
  Vignette vignette{};
  std::vector<int> pose_jumps;  ///< The frames at which the recorder's own poses jump.
};

Frames without_faults(Frames frames, const Faults& faults);

/// Whether the probes of probes.h align clearly better in the `mended` frames.
bool fit_clearly_better(const Frames& mended, const Frames& plain);

}  // namespace reconstruct
