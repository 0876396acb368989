#pragma once

#include <optional>

#include "methods/priors/prior.h"

namespace reconstruct {

/// The comparison of priors with odometry over short stretches, where drift does not yet matter.
struct Screening {
  double metres_per_unit = 1;
  double position_noise = 0;  ///< Of a prior, per axis, m. It includes the odometry's own over one gap.
  double rotation_noise = 0;  ///< rad
  std::vector<int> kept;      ///< The priors that most of their neighbours agree with.
};

/// `priors` are in order of time. Nothing when the camera moves too little between them to tell the scale.
std::optional<Screening> screen_priors(const PoseGraph& graph, const std::vector<PosePrior>& priors,
                                       double scene_depth);

}  // namespace reconstruct
