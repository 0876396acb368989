#pragma once

#include "model/texture/warps.h"

namespace reconstruct {

/// What makes a photograph agree with the others that show the same surface.
struct Correction {
  /// Added to a ray (x/z, y/z). It takes up the errors of pose, lens, shutter and surface (after Zhou and
  /// Koltun 2014).
  Field<2> warp;
  Field<3> log_gain;       ///< Beyond the shot's own: vignetting, and the rest of exposure and white balance.
  Field<1> log_sharpness;  ///< Of its gradients, against those of the others.
};

/// One for each shot.
std::vector<Correction> find_corrections(const ProbeViews& views, const ProbeShifts& shifts,
                                         const std::vector<Shot>& shots);

}  // namespace reconstruct
