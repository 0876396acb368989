#include "calibration/sensor_prior.h"

#include <fmt/format.h>
#include <Eigen/Cholesky>

#include "core/log.h"

namespace reconstruct {
namespace {

// The part of a sensor's error that no term describes is the same in every frame, so more frames do not
// average it out. A whole recording is therefore worth at most this many independent samples.
constexpr double kMostSamples = 5000;
// A prior is this many times as wide as the size that its terms seem to have, so that it hardly shrinks them.
constexpr double kWidth = 3;

/// The terms of one kind of fault, and their standard deviations among real sensors.
struct FaultGroup {
  const char* name;
  std::vector<int> terms;
  float usual;          ///< Where the recording states its sensor rightly, as its maker calibrated it.
  float gross = usual;  ///< Where it does not.
};

const std::vector<FaultGroup>& fault_groups() {
  using enum kernels::Term;
  static const std::vector<FaultGroup> groups{
      {"focal length", {kFocal}, 0.002F, 0.1F},
      {"principal point", {kAspect, kCentreX, kCentreY}, 0.002F, 0.02F},
      {"radial distortion", {kRadial}, 0.1F},
      {"higher radial terms", {kRadialFourth, kRadialSixth}, 0.01F},
      {"colour camera", {kZoom, kShiftX, kShiftY, kRoll, kBaselineX, kBaselineY}, 0.05F},
      {"lag", {kLag}, 2},
      {"depth stamps", {kStamps}, 2},
      {"shutter down", {kColourDown, kDepthDown}, 1},
      {"shutter across", {kColourAcross, kDepthAcross}, 1},
      {"depth bend", {kTiltX, kTiltY, kBendX, kBendY, kTwist, kBowl}, 0.005F, 0.05F},
      {"depth range", {kRange}, 0.002F, 0.03F}};
  return groups;
}

/// The posterior of the terms, about the prior's centre and in units of its standard deviations.
struct TermPosterior {
  TermPosterior(const Terms& centre, const TermVector& prior_sigma, const TermEvidence& evidence)
      : sigma(prior_sigma) {
    const Eigen::MatrixXd identity = TermMatrix::Identity();
    covariance = Eigen::MatrixXd(sigma.asDiagonal() * evidence.hessian * sigma.asDiagonal() + identity)
                     .llt()
                     .solve(identity);
    mean = covariance *
           sigma.cwiseProduct(evidence.hessian * (evidence.at - to_vector(centre)) - evidence.gradient);
  }

  /// The root mean square of a group, over as many of its terms as the evidence determines (MacKay 1992).
  double size_of(const FaultGroup& group) const {
    const double determined = group.terms.size() - covariance.diagonal()(group.terms).sum();
    return determined > 1e-9
               ? sigma(group.terms).maxCoeff() * mean(group.terms).norm() / std::sqrt(determined)
               : 0;
  }

  /// χ² against the centre, for each term.
  double significance_of(const FaultGroup& group) const {
    const Eigen::VectorXd own = mean(group.terms);
    return own.dot(Eigen::MatrixXd(covariance(group.terms, group.terms)).llt().solve(own)) / own.size();
  }

  TermVector sigma;
  Eigen::MatrixXd covariance;
  Eigen::VectorXd mean;
};

/// The largest standard deviation for each term. It rises from the usual towards the gross one as a group
/// stands out by more than five standard errors. Less would not do, as the lens and the errors of depth mimic
/// each other and whatever the model lacks, and then change the size of everything.
TermVector widest_sigmas(const SensorPrior& prior, const TermEvidence& evidence) {
  constexpr double kGrossSignificance = 25;
  TermVector bound = to_vector(prior.sigma);
  const TermPosterior free(prior.centre, bound, evidence);
  for (const FaultGroup& group : fault_groups()) {
    const double significance = free.significance_of(group);
    const double gross = significance > kGrossSignificance
                             ? free.size_of(group) * std::sqrt(1 - kGrossSignificance / significance)
                             : 0;
    log::debug("  {}: {:.4f}, by {:.1f} standard errors", group.name, free.size_of(group),
               std::sqrt(significance));
    for (const int term : group.terms)
      bound[term] = std::min(bound[term], std::max<double>(group.usual, kWidth * gross));
  }
  return bound;
}

}  // namespace

TermVector SensorPrior::precision() const {
  const TermVector variance = to_vector(sigma).cwiseAbs2();
  return (variance.array() > 0).select(variance.cwiseInverse(), 0);
}

SensorPrior physical_prior(const Terms& stated, SensorKind kind) {
  using enum kernels::Term;
  constexpr float kCalibratedLens = 0.02F;  // Of the errors that other lenses may have.
  constexpr float kRegisteredDepth = 0.1F;
  SensorPrior prior{stated};
  for (const FaultGroup& group : fault_groups()) {
    for (const int term : group.terms) prior.sigma[term] = group.gross;
  }
  for (int term = kFocal; term <= kBaselineY && kind == SensorKind::kSelfTracking; ++term)
    prior.sigma[term] *= term < kZoom ? kCalibratedLens : kRegisteredDepth;
  for (int term = 0; term < kRange && kind == SensorKind::kStereo; ++term) {
    if (term != kColourDown && term != kDepthDown) prior.sigma[term] = 0;
  }
  return prior;
}

double inflation_for_terms(double measured, double cost) { return measured + cost / kMostSamples; }

SensorPrior narrowed(const SensorPrior& prior, const TermEvidence& evidence) {
  constexpr int kIterations = 100;
  constexpr double kInvisible = 0.01;  // Of the gross size. That moves no image by a fifth of a pixel.
  const TermVector bound = widest_sigmas(prior, evidence);
  TermVector sigma = bound;
  for (int iteration = 0; iteration < kIterations; ++iteration) {
    const TermPosterior posterior(prior.centre, sigma, evidence);
    for (const FaultGroup& group : fault_groups())
      sigma(group.terms) = bound(group.terms).cwiseMin(posterior.size_of(group));
  }
  for (const FaultGroup& group : fault_groups()) {
    if (sigma(group.terms).maxCoeff() < kInvisible * group.gross) sigma(group.terms).setZero();
  }
  return {prior.centre, to_terms(bound.cwiseMin(kWidth * sigma))};
}

Terms posterior_sigmas(const SensorPrior& prior, const TermEvidence& evidence) {
  const TermPosterior posterior(prior.centre, to_vector(prior.sigma), evidence);
  return to_terms(posterior.sigma.cwiseProduct(posterior.covariance.diagonal().cwiseSqrt()));
}

Words groups_that_differ(const Terms& first, const Terms& second) {
  Words names;
  for (const FaultGroup& group : fault_groups()) {
    const auto differs = [&](int term) {
      return term == kernels::kLag ? colour_lag(first) != colour_lag(second) : first[term] != second[term];
    };
    if (std::ranges::any_of(group.terms, differs)) names.emplace_back(group.name);
  }
  return names;
}

}  // namespace reconstruct
