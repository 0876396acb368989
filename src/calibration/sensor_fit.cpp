#include "calibration/sensor_fit.h"

#include <fmt/format.h>
#include <Eigen/Cholesky>

#include "calibration/corrections.h"
#include "calibration/pair_problem.h"
#include "core/log.h"
#include "core/progress.h"
#include "core/statistics.h"

namespace reconstruct {
namespace {

constexpr double kGrossGain = 0.003;
// The level that pairs are aligned from. Their first poses are of the assumed sensor, which may be far off.
constexpr int kCoarsest = 2;

/// Terms that are fitted together or not at all.
struct TermGroup {
  const char* name;
  std::vector<int> terms;
  /// The standard deviation of these terms among real sensors, which serves as their prior.
  double sigma;
  double min_gain = 0.002;  ///< The share of the cost that they must explain.
  /// A fitted focal length that differs by this much shows the stated lens to be wrong, and the group then
  /// needs only kGrossGain.
  double gross = INFINITY;
};

/// The lens and the depth range can mimic each other, and can absorb faults that the model lacks. If they are
/// wrong they bend the whole path, so they must explain more of the cost. The radial term is asked for least,
/// because the depth bend hides most of its effect: on a Kinect it explains 0.5% to 3%, depending on the
/// pairs drawn.
std::vector<TermGroup> term_groups(bool lens_is_proven) {
  using enum kernels::Term;
  const double doubt = lens_is_proven ? 10 : 1;
  return {{"focal length", {kFocal}, 0.1, doubt * 0.03, doubt * 0.025},
          {"principal point", {kAspect, kCentreX, kCentreY}, 0.02, doubt * 0.03},
          {"radial distortion", {kRadial}, 0.1, lens_is_proven ? 0.08 : kGrossGain, doubt * 0.025},
          {"colour camera", {kZoom, kShiftX, kShiftY, kRoll, kBaselineX, kBaselineY}, 0.05},
          {"lag", {kLag}, 2},
          {"depth stamps", {kStamps}, 2},
          {"shutter down", {kColourDown, kDepthDown}, 1},
          {"shutter across", {kColourAcross, kDepthAcross}, 1},
          {"depth bend", {kTiltX, kTiltY, kBendX, kBendY, kTwist, kBowl}, 0.05},
          {"depth range", {kRange}, 0.03, 0.015}};
}

/// A stereo camera's lens is calibrated, and its depth and colour are one image. Its disparities may still be
/// off.
std::vector<TermGroup> stereo_groups() {
  std::vector<TermGroup> groups = term_groups(true);
  std::erase_if(groups, [](const TermGroup& group) {
    return group.terms[0] != kernels::kColourDown && group.terms[0] < kernels::kRange;
  });
  return groups;
}

TermVector prior_weights(const std::vector<TermGroup>& groups) {
  // Neighbouring residuals are correlated, so the priors are weighted as if this many residuals made one
  // independent sample.
  constexpr double kResidualsPerSample = 100;
  TermVector weights = TermVector::Zero();
  for (const TermGroup& group : groups)
    weights(group.terms).setConstant(kResidualsPerSample / (group.sigma * group.sigma));
  return weights;
}

/// The depth bend must be free while the focal length is found, or the focal length would absorb it. But the
/// bend and the radial distortion trade against each other and against the scale of the path, so where both
/// are fitted, the final solve gives the bend a tighter prior.
TermVector final_weights(const std::vector<TermGroup>& groups) {
  constexpr double kHeldBack = 150;
  TermVector weights = prior_weights(groups);
  weights[kernels::kFocal] = 0;
  if (weights[kernels::kRadial] > 0) weights.tail<kernels::kTermCount - kernels::kTiltX>() *= kHeldBack;
  return weights;
}

/// The change of the focal term that best undoes a radial term of 1: −mean r⁴ / mean r² over the image.
double focal_per_radial(const Camera& camera) {
  const double across = std::pow(camera.width / camera.fx, 2) / 12;
  const double down = std::pow(camera.height / camera.fy, 2) / 12;
  return -(1.8 * (across * across + down * down) + 2 * across * down) / (across + down);
}

/// From coarse to fine. Returns the last linearisation.
PairProblem::Linearisation solve_pairs(PairProblem& problem, PairProblem::State& state, int coarsest) {
  constexpr int kMaxTrials = 8;
  constexpr double kTolerance = 5e-4;
  PairProblem::Linearisation at;
  for (int level = std::min(coarsest, problem.levels() - 1), passes = 2; level >= 0; --level, passes = 1) {
    at = problem.settle(level, passes, state);
    descend(problem, state, at, kMaxTrials, (1 + 4 * level) * kTolerance);
  }
  return at;
}

/// Backward elimination: drops the least significant group until every remaining one is significant, and
/// updates `terms` from the linearisation. Standard errors come from the scatter between pairs, because the
/// residuals within a pair are not independent.
void drop_weak_groups(const PairProblem::Linearisation& at, double cost, const TermVector& assumed,
                      std::vector<TermGroup>& groups, TermVector& terms) {
  constexpr double kMinSigmas = 5;
  std::vector<PairProblem::Reduced> pairs;
  for (const PairProblem::OfPair& pair : at.pairs) pairs.push_back(PairProblem::reduced(pair, 0));
  const TermVector first_weights = prior_weights(groups);
  for (bool is_first = true; !groups.empty(); is_first = false) {
    const TermVector weights = (prior_weights(groups).array() > 0).select(first_weights, 1e20);
    Eigen::MatrixXd hessian = weights.asDiagonal();
    Eigen::VectorXd pull = Eigen::VectorXd::Zero(kernels::kTermCount);
    for (const auto& pair : pairs) {
      hessian += pair.hessian;
      pull += pair.hessian * (at.terms - assumed) - pair.gradient;
    }
    const Eigen::MatrixXd inverse =
        hessian.llt().solve(Eigen::MatrixXd::Identity(hessian.rows(), hessian.cols()));
    const Eigen::VectorXd found = inverse * pull;
    terms = assumed + (prior_weights(groups).array() > 0).select(found, 0).matrix();
    Eigen::MatrixXd covariance = inverse;
    for (const auto& pair : pairs) {
      const Eigen::VectorXd sway = inverse * (pair.gradient + pair.hessian * (terms - at.terms));
      covariance += sway * sway.transpose();
    }
    std::vector<double> merits;
    for (const TermGroup& group : groups) {
      const Eigen::VectorXd own = found(group.terms);
      const auto measured_by = [&](const Eigen::MatrixXd& matrix) {
        return own.dot(Eigen::MatrixXd(matrix(group.terms, group.terms)).llt().solve(own));
      };
      const double min_gain = std::abs(found[kernels::kFocal]) > group.gross ? kGrossGain : group.min_gain;
      merits.push_back(std::min(measured_by(inverse) / (min_gain * cost),
                                measured_by(covariance) / (kMinSigmas * kMinSigmas + 4 * (own.size() - 1))));
      if (is_first)
        log::debug("  {}: {:.4f} explains {:.2f}%", group.name, fmt::join(own, " "),
                   100 * measured_by(inverse) / cost);
    }
    const auto weakest = std::ranges::min_element(merits);
    if (*weakest >= 1) return;
    groups.erase(groups.begin() + (weakest - merits.begin()));
  }
}

struct HeldOutGain {
  double gain = 0;        ///< The share by which the cost fell.
  bool is_clear = false;  ///< The mean of the pairs' own gains exceeds its standard error.
};

/// Compares the assumed and the fitted terms on pairs that the fit did not see. Each pair is aligned afresh
/// under both.
HeldOutGain judge(PairProblem problem, const TermVector& assumed, const TermVector& found) {
  PairProblem::State before = problem.start_at(assumed);
  PairProblem::State after = problem.start_at(found);
  solve_pairs(problem, before, kCoarsest);
  const PairProblem::Linearisation counted = solve_pairs(problem, after, kCoarsest);
  const PairProblem::Linearisation plain = problem.linearise(before);
  std::vector<double> gains;
  for (size_t i = 0; i < counted.pairs.size(); ++i) {
    if (const double cost = problem.cost_of(plain.pairs[i], counted.pairs[i]); cost > 0)
      gains.push_back(1 - problem.cost_of(counted.pairs[i], counted.pairs[i]) / cost);
  }
  const double cost = problem.cost(plain, counted);
  return {share(cost - problem.cost(counted, counted), cost),
          std::sqrt(gains.size()) * mean(gains) > root_mean_square(gains)};
}

}  // namespace

SensorFit fit_sensor(const Frames& frames, const std::vector<FramePose>& path, const Terms& assumed,
                     const Terms& guess, double photometric_weight, bool is_stereo) {
  constexpr size_t kPairs = 64;
  constexpr size_t kMinPairs = 6;
  constexpr double kMinHeldOutGain = 0.01;
  constexpr double kMinShift = 3e-4;  // rad: less shows in no image
  const std::vector<FramePair> pairs = choose_pairs(frames, path, kPairs);
  if (pairs.size() < kMinPairs) return {assumed};

  std::array<std::vector<FramePair>, 2> fitted_and_held;
  for (size_t i = 0; i < pairs.size(); ++i) fitted_and_held[i % 4 == 1 ? 1 : 0].push_back(pairs[i]);
  const CameraMotion motion(frames, path);
  Progress progress("calibration", 2);

  const TermVector centre = to_vector(assumed);
  // A recorder that tracks itself has a calibrated lens.
  std::vector<TermGroup> groups = is_stereo ? stereo_groups() : term_groups(!frames.device_poses.empty());
  TermVector found;
  {
    PairProblem problem(frames, motion, fitted_and_held[0], photometric_weight);
    PairProblem::State state = problem.start_at(to_vector(guess));
    problem.set_prior(centre, prior_weights(groups));
    const PairProblem::Linearisation at = solve_pairs(problem, state, kCoarsest);
    drop_weak_groups(at, problem.cost(at, at), centre, groups, state.terms);
    if (groups.empty()) return {assumed};
    problem.set_prior(centre, final_weights(groups));
    solve_pairs(problem, state, 0);
    // A stated focal length that is kept was that of the best pinhole for this lens, so it is adjusted to
    // remain so under the fitted distortion.
    if (prior_weights(groups)[kernels::kFocal] == 0)
      state.terms[kernels::kFocal] +=
          focal_per_radial(frames.sensor.camera) * (state.terms - centre)[kernels::kRadial];
    found = state.terms;
  }
  progress.advance();
  const HeldOutGain verdict = judge({frames, motion, fitted_and_held[1], photometric_weight}, centre, found);
  log::debug("  held-out pairs gain {:.1f}%, {}", 100 * verdict.gain,
             verdict.is_clear ? "clearly" : "not clearly");
  SensorFit fit{to_terms(found), {}, verdict.gain};
  progress.advance();
  if (verdict.gain < kMinHeldOutGain || !verdict.is_clear ||
      shift_between(assumed, fit.terms, motion, frames.count()) < kMinShift)
    return {assumed};
  for (const TermGroup& group : groups) fit.fitted.emplace_back(group.name);
  return fit;
}

}  // namespace reconstruct
