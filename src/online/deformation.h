#pragma once

#include <map>

#include "core/se3.h"
#include "kernels/surfel.h"

namespace reconstruct {

/// The last few keyframes that observed a surfel, the latest first; −1 fills the rest. A frame counts as the
/// keyframe that it was tracked against, since both get the same correction.
using Observers = std::array<int32_t, 3>;

inline Observers with_observer(const Observers& before, int keyframe) {
  return before[0] == keyframe ? before : Observers{keyframe, before[0], before[1]};
}

/// Moves each surfel by the mean, in the Lie algebra, of the corrections of the keyframes that observed it
/// (Yang 2019).
class Deformation {
 public:
  /// world_from_keyframe as the surfels were fused with it, and as it is after the correction.
  Deformation(const std::vector<Pose>& before, const std::vector<Pose>& after);

  void apply(const Observers& observers, kernels::Surfel& surfel);

 private:
  Pose mean_correction(const Observers& observers) const;

  std::vector<Pose> corrections_;
  std::map<Observers, kernels::Rigid> means_;
};

}  // namespace reconstruct
