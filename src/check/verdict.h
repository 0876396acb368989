#pragma once

#include "check/frame_fit.h"
#include "reconstruct/verdict.h"

namespace reconstruct {

/// A verdict and its reasons. The doubts name frames by their numbers in the checked Frames.
struct Assessment {
  Verdict verdict = Verdict::kGood;
  std::vector<Doubt> doubts;
  double explained = 0;  ///< The mean share of the sampled frames' depth that the model explains.
  double in_front = 0;   ///< The mean share where it stands in free space.
};

/// Judges a result by how it fits a sample of its frames, by what tracking could not constrain, and by how
/// much of the recording it holds. `unconstrained` lists the frames that nothing holds in some direction.
Assessment assess(const std::vector<FrameFit>& fits, const std::vector<int>& unconstrained,
                  const Frames& frames, const std::vector<FramePose>& poses);

}  // namespace reconstruct
