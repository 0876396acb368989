#pragma once

#include "core/normal_equations.h"
#include "registration/view.h"

namespace reconstruct {

/// How well a source view fits a target image at some pose.
struct Fit {
  static constexpr double kMinTextured = 0.05;  ///< Fewer samples correlate by chance.

  double in_view = 0;    ///< Share of the samples that the target sees, or would see if it had depth there.
  double overlap = 0;    ///< Share of the samples that agree with the target's depth.
  double agreement = 0;  ///< The same among those that land on valid depth and are not hidden.
  double textured = 0;   ///< Share of the samples in view that have a photometric residual.
  /// The normalised cross-correlation of the samples' intensities in the two images.
  double correlation = 0;

  /// Whether there is enough texture for `correlation` to say anything.
  bool has_texture() const { return textured > kMinTextured; }
};

/// The robust loss of a pair's residuals.
struct PairCost {
  Eigen::Array2d means = Eigen::Array2d::Zero();  ///< Of the geometric and the photometric ones.
  Eigen::Array2d counts = Eigen::Array2d::Zero();

  /// The cost scaled to as many residuals as `counted` has, so that a pose gains nothing by losing samples.
  double total(double photometric_weight, const PairCost& counted) const {
    return ((counts > 0).select(means, counted.means) * counted.counts *
            Eigen::Array2d(1, photometric_weight))
        .sum();
  }
};

/// The dense residuals of one pair of images, linearised. See kernels/alignment_maths.inc.
struct PairSystem {
  NormalEquations geometric;
  NormalEquations photometric;
  Fit fit;
  kernels::PairModel model;  ///< Re-estimated from the residuals, for the next iteration.
  PairCost cost;

  NormalEquations combined(double photometric_weight) const;
};

/// From a pass over `samples` samples, with `model`.
PairSystem pair_system_of(const kernels::AlignmentSums& sums, int samples, const PyramidLevel& target,
                          const kernels::PairModel& model);

/// The alignment problem of a pair on one level, with the pose left to be set. If one of the two has fewer
/// levels, its coarsest is used.
kernels::AlignmentProblem pair_problem(const View& source, const Pyramid& target, int level);

PairSystem linearise_pair(const View& source, const Pyramid& target, int level,
                          const Pose& target_from_source, const kernels::PairModel& model = {});

}  // namespace reconstruct
