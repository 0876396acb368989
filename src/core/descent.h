#pragma once

#include <algorithm>
#include <optional>
#include <utility>

namespace reconstruct {

/// How a minimisation went.
struct Descent {
  int accepted = 0;
  int rejected = 0;
  bool converged = false;
};

template <class State>
struct Proposal {
  State state;
  /// The decrease in cost that the linearisation predicts for the full step.
  double predicted_decrease = 0;
};

/// Levenberg and Marquardt's method. `at` is the linearisation at `state`, before and after. The problem has
///
///   linearise(state)
///   cost(linearisation, counted)           on the residuals of another linearisation
///   propose(state, at, damping, length)    a Proposal, or nothing if the factorisation fails
///
/// Robust weights overstate the Hessian, so each step is lengthened by the curvature that the last one met.
/// It has converged when a step promises less than `tolerance` of the cost. Samples cross outlines, which
/// makes the cost rough, so it has also converged when a plain step fails that promised little more.
template <class Problem, class State, class Linearisation>
Descent descend(Problem& problem, State& state, Linearisation& at, int max_trials, double tolerance) {
  constexpr double kMaxLength = 2.5;
  constexpr double kLeastDamping = 1e-3;  // Of the diagonal.
  constexpr double kRoughness = 30;       // tolerances
  Descent descent;
  double damping = 0;
  double length = 1;
  while (true) {
    const double cost = problem.cost(at, at);
    std::optional<Proposal<State>> proposal = problem.propose(state, at, damping, length);
    descent.converged = proposal && proposal->predicted_decrease <= tolerance * cost;
    if (descent.converged || descent.accepted + descent.rejected == max_trials) return descent;
    if (proposal) {
      Linearisation trial = problem.linearise(proposal->state);
      if (const double fall = cost - problem.cost(trial, at); fall > 0) {
        const double curvature = (2 * length - fall / proposal->predicted_decrease) / (length * length);
        length = 1 / std::clamp(curvature, 1 / kMaxLength, 1.0);
        damping /= 10;
        state = std::move(proposal->state);
        at = std::move(trial);
        ++descent.accepted;
        continue;
      }
    }
    ++descent.rejected;
    if (length == 1 && proposal && proposal->predicted_decrease <= kRoughness * tolerance * cost) {
      descent.converged = true;
      return descent;
    }
    if (std::exchange(length, 1) == 1) damping = std::max(30 * damping, kLeastDamping);
  }
}

}  // namespace reconstruct
