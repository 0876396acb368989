#pragma once

#include "optimization/covisibility.h"
#include "optimization/dense_pairs.h"
#include "registration/align.h"

namespace reconstruct {

/// What the keyframes are adjusted to besides their images. An edge may lead to a node after the keyframes,
/// which stands for a landmark or for a frame of reference.
struct OtherEdges {
  /// Their information is on the scale of that of the images, which counts every pixel as independent.
  std::vector<PoseEdge> weighed;
  /// Their information is the inverse of their true covariance.
  std::vector<PoseEdge> physical = {};
};

struct AdjustedSensor {
  Terms terms{};
  Terms sigma{};  ///< Their standard deviations.
};

struct Adjustment {
  // These two stay as they were, if the gain is negative.
  std::vector<Pose> world_from_node;
  std::vector<AdjustedSensor> sensors;

  /// Of a twist in each keyframe's own frame, with the first keyframe of its component held.
  std::vector<Matrix6> covariances;
  double pair_inflation = 1;  ///< See DensePairs for these two.
  double inflation = 1;
  /// The share by which the scene is larger than it would be with the sensors as they were stated.
  double size_change = 0;

  Descent descent;  ///< Its steps on all levels, and whether the last converged.
  /// The share by which the cost fell on the pairs that were not fitted. There is none where only neighbours
  /// in time overlap; the adjustment then just aligns those again.
  std::optional<double> held_out_gain;

  bool helped() const { return held_out_gain.value_or(0) > 0; }
};

/// Optimises the poses of all keyframes and the terms of their sensors jointly, on the dense residuals
/// between covisible keyframes in both directions. Some pairs are kept out of the fit to judge it, and then
/// join it.
///
/// The graph's edges remain as a faint prior, which holds whatever the images leave free.
Adjustment adjust_keyframes(const PoseGraph& graph, const Covisibility& covisible,
                            const KeyframeImages& images, const AlignmentOptions& alignment,
                            const OtherEdges& others = {});

}  // namespace reconstruct
