#include "calibration/sensor_fit.h"

#include "calibration/corrections.h"
#include "calibration/pair_problem.h"
#include "core/log.h"
#include "core/progress.h"
#include "core/statistics.h"

namespace reconstruct {
namespace {

// The level that pairs are aligned from. Their first poses are of the assumed sensor, which may be far off.
constexpr int kCoarsest = 2;

// Neighbouring residuals are correlated, so about this many make one independent sample.
constexpr double kResidualsPerSample = 100;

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

TermEvidence evidence_of(const PairProblem::Linearisation& at, double inflation) {
  TermEvidence evidence{at.terms, TermMatrix::Zero(), TermVector::Zero()};
  for (const PairProblem::OfPair& pair : at.pairs) {
    const PairProblem::Reduced reduced = PairProblem::reduced(pair, 0);
    evidence.hessian += reduced.hessian / inflation;
    evidence.gradient += reduced.gradient / inflation;
  }
  return evidence;
}

TermVector fitted_terms(PairProblem problem, const SensorPrior& prior, const Terms& guess) {
  const TermVector centre = to_vector(prior.centre);
  PairProblem::State state = problem.start_at(to_vector(guess));
  problem.set_prior(centre, kResidualsPerSample * prior.precision());
  const PairProblem::Linearisation at = solve_pairs(problem, state, kCoarsest);
  const double inflation = inflation_for_terms(kResidualsPerSample, problem.cost(at, at));
  const TermVector precision = narrowed(prior, evidence_of(at, inflation)).precision();
  state.terms = (precision.array() > 0).select(state.terms, centre);
  problem.set_prior(centre, inflation * precision);
  if (!precision.isZero()) solve_pairs(problem, state, 0);
  return state.terms;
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

SensorFit fit_sensor(const Frames& frames, const std::vector<FramePose>& path, const SensorPrior& prior,
                     const Terms& guess, double photometric_weight) {
  constexpr size_t kPairs = 64;
  constexpr size_t kMinPairs = 6;
  constexpr double kMinHeldOutGain = 0.01;
  constexpr double kMinShift = 3e-4;  // rad: less shows in no image
  const Terms& assumed = prior.centre;
  const std::vector<FramePair> pairs = choose_pairs(frames, path, kPairs);
  if (pairs.size() < kMinPairs) return {assumed};

  std::array<std::vector<FramePair>, 2> fitted_and_held;
  for (size_t i = 0; i < pairs.size(); ++i) fitted_and_held[i % 4 == 1 ? 1 : 0].push_back(pairs[i]);
  const CameraMotion motion(frames, path);
  Progress progress("calibration", 2);

  const TermVector centre = to_vector(assumed);
  const TermVector found =
      fitted_terms({frames, motion, fitted_and_held[0], photometric_weight}, prior, guess);
  if (found == centre) return {assumed};
  progress.advance();
  const HeldOutGain verdict = judge({frames, motion, fitted_and_held[1], photometric_weight}, centre, found);
  log::debug("  held-out pairs gain {:.1f}%, {}", 100 * verdict.gain,
             verdict.is_clear ? "clearly" : "not clearly");
  SensorFit fit{to_terms(found), groups_that_differ(to_terms(found), assumed), verdict.gain};
  progress.advance();
  if (verdict.gain < kMinHeldOutGain || !verdict.is_clear ||
      shift_between(assumed, fit.terms, motion, frames.count()) < kMinShift)
    return {assumed};
  return fit;
}

}  // namespace reconstruct
