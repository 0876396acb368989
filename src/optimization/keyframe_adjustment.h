#pragma once

#include "core/descent.h"
#include "optimization/covisibility.h"
#include "registration/align.h"

namespace reconstruct {

struct Adjustment {
  std::vector<Pose> world_from_node;  ///< The graph's own, if the gain is negative.
  Descent descent;                    ///< Its steps on all levels, and whether the last converged.
  /// The share by which the cost fell on the pairs that were not fitted. There is none where only neighbours
  /// in time overlap; the adjustment then just aligns those again.
  std::optional<double> held_out_gain;

  bool helped() const { return held_out_gain.value_or(0) > 0; }
};

/// Optimises all keyframe poses jointly on the dense residuals between covisible keyframes, in both
/// directions. Some pairs are kept out of the fit to judge it.
///
/// The graph's edges remain as a faint prior, which holds whatever the images leave free. `independent` edges
/// come from other measurements, and count in full.
Adjustment adjust_keyframes(const PoseGraph& graph, const Covisibility& covisible, const ViewCache& views,
                            const AlignmentOptions& alignment, const std::vector<PoseEdge>& independent = {});

}  // namespace reconstruct
