#pragma once

#include "core/normal_equations.h"
#include "registration/view.h"

namespace reconstruct {

/// How well a source view fits a target image at some pose.
struct Fit {
  static constexpr double kMinTextured = 0.05;  ///< Fewer samples correlate by chance.

  double in_view = 0;      ///< Share of the samples that the target sees, or would see if it had depth there.
  double overlap = 0;      ///< Share of the samples that agree with the target's depth.
  double agreement = 0;    ///< The same among those that land on valid depth and are not hidden.
  double textured = 0;     ///< Share of the samples in view that have a photometric residual.
  double correlation = 0;  ///< Of their intensities in the two images.

  /// Whether there is enough texture for `correlation` to say anything.
  bool has_texture() const { return textured > kMinTextured; }
};

/// The dense residuals of one pair of images, linearised. See kernels/alignment_maths.inc.
struct PairSystem {
  NormalEquations geometric;
  NormalEquations photometric;
  Fit fit;
  kernels::PairModel model;  ///< Re-estimated from the residuals, for the next iteration.

  NormalEquations combined(double photometric_weight) const;
};

PairSystem linearise_pair(const View& source, const Pyramid& target, int level,
                          const Pose& target_from_source, const kernels::PairModel& model = {});

}  // namespace reconstruct
