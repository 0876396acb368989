#include "registration/align.h"

namespace reconstruct {
namespace {

/// Noise on a blank wall stays under this; two planes with a faint pattern exceed it.
constexpr double kMinConstraint = 0.001;

/// σ = 5 cm and 0.05 rad.
constexpr double kPriorInformation = 400;

/// Robust weights and noisy gradients overstate the Hessian, so steps fall short. When a step continues the
/// last one, it is lengthened by what their ratio says is still to come.
double relaxation(double along_last, double last_squared) {
  return 1 / (1 - std::clamp(last_squared > 0 ? along_last / last_squared : 0, 0.0, 0.55));
}

double correlation_or_one(const Fit& fit) { return fit.has_texture() ? fit.correlation : 1; }

double quality(const Fit& fit) {
  return fit.agreement * std::max(correlation_or_one(fit), 0.1) * std::min(fit.overlap / 0.2, 1.0);
}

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
    const int iterations = level == 0 ? 8 : 12;
    const double range = std::max(sources_.front().view->centre.norm(), 0.1);
    const double small_step = (level == 0 ? 0.01 : 0.03) * range / target_[level].depth.camera.fx;
    last_twist_.setZero();
    for (int i = 0; i < iterations; ++i) {
      const float scale_before = systems_.front().model.depth_scale;
      const double step = displacement(iterate(level), range);
      const bool scale_settled = systems_.front().model.depth_scale > 0.7F * scale_before;
      converged_ = step < 30 * small_step;
      if (step < small_step && scale_settled) return;
    }
  }

  /// Lets the scales of the residuals settle, and leaves the pose where it is.
  void hold_still() {
    for (int i = 0; i < 3; ++i) linearise(0);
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
    const Matrix6 strong = spectrum.strong_part(kMinConstraint);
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

bool Alignment::constrained() const { return constraint >= kMinConstraint; }

bool Alignment::credible() const { return fit.agreement > 0.5 && quality(fit) > 0.45; }

bool Alignment::beyond_doubt() const {
  // Where colour lags behind depth, fast motion lowers the agreement of a correct pose; a near-perfect
  // correlation vouches for it.
  const bool vouched = fit.has_texture() && fit.correlation > 0.97;
  return converged && fit.overlap > 0.25 && fit.agreement > (vouched ? 0.7 : 0.9) &&
         correlation_or_one(fit) > 0.85;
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
