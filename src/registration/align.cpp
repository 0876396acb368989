#include "registration/align.h"

namespace reconstruct {
namespace {

// Solving.
constexpr int kFinestIterations = 8;  // The coarser levels have done most of the way, and cost a quarter.
constexpr int kCoarseIterations = 12;
constexpr int kSettlingPasses = 3;  // The spreads fall from their starting values to the data's in as many.
constexpr double kFinestSmallStep = 0.01;      // pixels: below what the images can tell
constexpr double kCoarseSmallStep = 0.03;      // pixels of that level; the next one mends the rest
constexpr double kConvergedInSmallSteps = 30;  // A last step under a third of a pixel only jitters.
constexpr float kSettledSpread =
    0.7F;  // Of the last iteration's; a faster fall means that the weights still change.
constexpr double kMinRange = 0.1;       // m: keeps the step's limit above 0 for a view without samples
constexpr double kMaxStepRatio = 0.55;  // Lengthens a step 2.2 times at most; more overshoots.

// Judging. All are shares or correlations; see Fit.
constexpr double kMinViewConstraint =
    0.001;  // Noise on a blank wall stays under it; two faintly patterned planes exceed it.
constexpr double kAmpleOverlap = 0.2;  // Less can agree by chance, and counts in proportion.
constexpr double kLeastCorrelation =
    0.1;  // Keeps the poses that colour rejects in the order of their depth's fit.
constexpr double kCredibleAgreement = 0.5;  // Most of the surface that both see must coincide.
constexpr double kCredibleQuality = 0.45;   // Bare agreement then needs a correlation of 0.9.
constexpr double kCertainOverlap = 0.25;
constexpr double kCertainAgreement = 0.9;     // Leaves a tenth for depth edges and things that move.
constexpr double kCertainCorrelation = 0.85;  // Leaves room for blur and reflections.
// Where colour lags behind depth, fast motion lowers the agreement of a correct pose. A near-perfect
// correlation vouches for it.
constexpr double kVouchingCorrelation = 0.97;
constexpr double kVouchedAgreement = 0.7;

/// Robust weights and noisy gradients overstate the Hessian, so steps fall short. When a step continues the
/// last one, it is lengthened by what their ratio says is still to come.
double relaxation(double along_last, double last_squared) {
  return 1 / (1 - std::clamp(last_squared > 0 ? along_last / last_squared : 0, 0.0, kMaxStepRatio));
}

double correlation_or_one(const Fit& fit) { return fit.has_texture() ? fit.correlation : 1; }

/// From 0 to 1: depth, colour and overlap must all be good.
double quality(const Fit& fit) {
  return fit.agreement * std::max(correlation_or_one(fit), kLeastCorrelation) *
         std::min(fit.overlap / kAmpleOverlap, 1.0);
}

/// Minimises the dense residuals of kernels/alignment_maths.inc, plus the prior
///   log(target_from_world · world_from_initial), with information kPriorInformation.
class Aligner {
 public:
  Aligner(std::span<const PosedView> sources, const Pyramid& target, const Pose& initial,
          const AlignmentOptions& options)
      : sources_(sources),
        target_(target),
        initial_(initial),
        target_from_world_(initial.inverse()),
        photometric_weight_(options.photometric_weight()),
        trusts_colour_(options.trusts_colour()),
        systems_(sources.size()) {}

  /// Iterates until a step moves the image by a small part of a pixel.
  void solve_level(int level) {
    const int iterations = level == 0 ? kFinestIterations : kCoarseIterations;
    const double range = std::max(sources_.front().view->centre.norm(), kMinRange);
    const double small_step =
        (level == 0 ? kFinestSmallStep : kCoarseSmallStep) * range / target_[level].depth.camera.fx;
    last_twist_.setZero();
    for (int i = 0; i < iterations; ++i) {
      const float spread_before = systems_.front().model.depth_spread;
      const double step = displacement(iterate(level), range);
      const bool spread_settled = systems_.front().model.depth_spread > kSettledSpread * spread_before;
      converged_ = step < kConvergedInSmallSteps * small_step;
      if (step < small_step && spread_settled) return;
    }
  }

  /// Lets the spreads of the residuals settle, and leaves the pose where it is.
  void hold_still() {
    for (int i = 0; i < kSettlingPasses; ++i) linearise(0);
    converged_ = true;
  }

  Alignment result() const {
    // On a coarse level, noise does not pass for shape or texture, and neither blur nor a lag between colour
    // and depth spoils the fit.
    const View& source = *sources_.front().view;
    const PairSystem coarse =
        linearise_pair(source, target_, std::max<int>(target_.size() - 2, 1), target_from_source(0));
    ConstraintSpectrum spectrum(target_from_source(0) * source.centre, source.radius);
    spectrum.add(coarse.geometric.hessian, 1);
    if (photometric_weight_ > 0) spectrum.add(coarse.photometric.hessian, coarse.fit.textured);

    Matrix6 information = Matrix6::Zero();
    for (const PairSystem& system : systems_) information += system.combined(photometric_weight_).hessian;
    const Matrix6 strong = spectrum.strong_part(kMinViewConstraint);
    information = strong.transpose() * information * strong + kPriorInformation * Matrix6::Identity();
    Fit fit = coarse.fit;
    if (!trusts_colour_) fit.textured = 0;
    return {orthonormalised(target_from_world_.inverse()), information, fit, spectrum.weakest(), converged_};
  }

 private:
  Pose target_from_source(size_t i) const { return target_from_world_ * sources_[i].world_from_camera; }

  NormalEquations linearise(int level) {
    NormalEquations sum{kPriorInformation * Matrix6::Identity(),
                        kPriorInformation * log_se3(target_from_world_ * initial_)};
    for (size_t i = 0; i < sources_.size(); ++i) {
      systems_[i] =
          linearise_pair(*sources_[i].view, target_, level, target_from_source(i), systems_[i].model);
      sum.add(systems_[i].combined(photometric_weight_));
    }
    return sum;
  }

  Pose iterate(int level) {
    const NormalEquations sum = linearise(level);
    const Vector6 twist = sum.solve();
    const Pose step = exp_se3(
        relaxation(twist.dot(sum.hessian * last_twist_), last_twist_.dot(sum.hessian * last_twist_)) * twist);
    last_twist_ = twist;
    target_from_world_ = step * target_from_world_;
    return step;
  }

  std::span<const PosedView> sources_;
  const Pyramid& target_;
  Pose initial_;
  Pose target_from_world_;
  double photometric_weight_;
  bool trusts_colour_;
  std::vector<PairSystem> systems_;
  Vector6 last_twist_ = Vector6::Zero();
  bool converged_ = false;
};

}  // namespace

bool Alignment::constrained() const { return constraint >= kMinViewConstraint; }

bool Alignment::credible() const {
  return fit.agreement > kCredibleAgreement && quality(fit) > kCredibleQuality;
}

bool Alignment::beyond_doubt() const {
  const bool vouched = fit.has_texture() && fit.correlation > kVouchingCorrelation;
  return converged && fit.overlap > kCertainOverlap &&
         fit.agreement > (vouched ? kVouchedAgreement : kCertainAgreement) &&
         correlation_or_one(fit) > kCertainCorrelation;
}

Alignment better_of(const Alignment& first, const Alignment& second) {
  return quality(second.fit) > quality(first.fit) ? second : first;
}

Alignment align(std::span<const PosedView> sources, const Pyramid& target, const Pose& initial, Guess guess,
                const AlignmentOptions& options) {
  Aligner aligner(sources, target, initial, options);
  for (int level = guess == Guess::kRough ? target.size() - 1 : 0; level >= 0; --level)
    aligner.solve_level(level);
  return aligner.result();
}

Alignment align(const View& source, const Pyramid& target, const Pose& source_from_target,
                const AlignmentOptions& options) {
  const PosedView origin{&source};
  return align({&origin, 1}, target, source_from_target, Guess::kRough, options);
}

Alignment assess_alignment(const View& source, const Pyramid& target, const Pose& source_from_target,
                           const AlignmentOptions& options) {
  const PosedView origin{&source};
  Aligner aligner({&origin, 1}, target, source_from_target, options);
  aligner.hold_still();
  return aligner.result();
}

}  // namespace reconstruct
