#pragma once

#include "calibration/camera_motion.h"
#include "core/setting.h"

namespace reconstruct {

using TermVector = Eigen::Vector<double, kernels::kTermCount>;
using TermMatrix = Eigen::Matrix<double, kernels::kTermCount, kernels::kTermCount>;

inline TermVector to_vector(const Terms& terms) {
  return Eigen::Vector<float, kernels::kTermCount>(terms.data()).cast<double>();
}

inline Terms to_terms(const TermVector& vector) {
  Terms terms;
  std::copy(vector.begin(), vector.end(), terms.begin());
  return terms;
}

/// What is expected of a sensor's terms before its images are looked at.
struct SensorPrior {
  Terms centre{};
  Terms sigma{};  ///< Standard deviations. A term that has none keeps its value.

  /// 1/σ², and 0 for the terms that are held.
  TermVector precision() const;
};

enum class SensorKind {
  kDepthCamera,
  kSelfTracking,  ///< A recorder that tracks its own poses has a calibrated lens, and registers its depth.
  kStereo,        ///< A stereo camera is calibrated too, and its depth and colour are one image.
};

/// The spread of the terms among real sensors of a kind, about their `stated` values.
SensorPrior physical_prior(const Terms& stated, SensorKind kind);

/// What images say of the terms θ. Their cost is (θ − at)ᵀ·hessian·(θ − at) + 2·gradientᵀ(θ − at), with the
/// poses marginalised out, in units in which it is χ².
struct TermEvidence {
  TermVector at;
  TermMatrix hessian;
  TermVector gradient;
};

/// The factor by which a dense `cost` overstates χ² for the terms, given that `measured` for the poses.
double inflation_for_terms(double measured, double cost);

/// Most sensors have only a few of the faults that the terms describe. So each group's prior is narrowed to
/// the size that the evidence makes likeliest, which is none where the images need no such term.
SensorPrior narrowed(const SensorPrior& prior, const TermEvidence& evidence);

Terms posterior_sigmas(const SensorPrior& prior, const TermEvidence& evidence);

/// The names of the groups in which two sets of terms differ.
Words groups_that_differ(const Terms& first, const Terms& second);

}  // namespace reconstruct
