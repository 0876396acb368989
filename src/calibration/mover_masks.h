#pragma once

#include "calibration/mover_evidence.h"
#include "calibration/movers.h"

// The mask of one frame, from the frames around it. Offline and online mapping both make theirs so.
namespace reconstruct {

/// The furthest frame that gives evidence for another, in frames at 30 Hz.
inline constexpr int kFurthestWitness = 20;

/// As many frames as take the time of `count` at 30 Hz. Stills that are seconds apart are simply counted.
int frames_lasting(int count, Seconds period);

/// Drops the depth under a mask of any size, and marks the colour there as unseen.
Frame without(Frame frame, const cv::Mat1b& given);

/// The frame without about its nearer half, where a moving thing usually is.
Frame background_of(Frame frame);

using CoarseFrames = std::function<std::shared_ptr<const CoarseFrame>(int frame)>;

/// The surfaces of a frame that lie where its neighbours saw free space; empty if there are none. Each pair
/// of frames is compared along whichever of the `paths` explains more of its background.
cv::Mat1b moving_in(int frame, const CoarseFrames& coarse, const std::vector<Path>& paths, Seconds period);

/// One frame, while its mask is being found.
struct MaskState {
  cv::Mat1b mask;
  int carried_for = 0;  ///< Frames since most of the mask was seen to move.
};

/// Propagates a mask to the next frame. Someone who pauses gives no motion evidence, but is still about where
/// they were a moment ago.
void carry_on(const CoarseFrame& last, const MaskState& before, const CoarseFrame& frame, Seconds period,
              MaskState& state);

}  // namespace reconstruct
