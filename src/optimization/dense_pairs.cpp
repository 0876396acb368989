#include "optimization/dense_pairs.h"

#include <Eigen/Cholesky>

#include "calibration/pair_problem.h"
#include "core/parallel.h"
#include "core/statistics.h"
#include "registration/align.h"
#include "registration/fit_levels.h"

namespace reconstruct {

bool DensePairs::OfPair::counts() const {
  // A pair with less sees something that has moved.
  return fit.agreement >= kMajority && system.hessian.allFinite();
}

DensePairs::Linearisation DensePairs::settle(int level, Part part, const JointState& state) {
  constexpr int kMaxPasses = 8;
  constexpr double kSettled = 0.8;  // Of the spread a pass before.
  constexpr int kThinning = 3;      // A spread needs fewer samples than a pose.
  level_ = level;
  for (int pass = 0; pass < kMaxPasses; ++pass) {
    const Linearisation at = linearise(part, state, kThinning);
    std::vector<double> changes;
    for (size_t target = 0; target < pairs_.size(); ++target) {
      for (size_t i = 0; KeyframePair & pair : pairs_[target]) {
        const OfPair& found = at[target].pairs[i++];
        if (found.cost.counts.sum() == 0) continue;
        changes.push_back(found.model.depth_spread / pair.model.depth_spread);
        pair.model = found.model;
      }
    }
    if (changes.empty() || median(changes) > kSettled) break;
  }
  return linearise(part, state);
}

DensePairs::Linearisation DensePairs::linearise(Part part, const JointState& state, int thinning) {
  // Each sweep starts where the last one ended, among the views that are still in memory.
  backwards_ = !backwards_;
  Linearisation at(pairs_.size());
  parallel_for(pairs_.size(), [&](size_t turn) {
    const size_t target = backwards_ ? pairs_.size() - 1 - turn : turn;
    at[target] = linearise_target(target, part, state, thinning);
  });
  return at;
}

DensePairs::OfTarget DensePairs::linearise_target(int target, Part part, const JointState& state,
                                                  int thinning) const {
  constexpr int kTerms = kernels::kTermCount;
  const std::vector<KeyframePair>& pairs = pairs_[target];
  OfTarget result{std::vector<OfPair>(pairs.size())};
  const bool has_device = !images_.devices.empty();
  if (has_device)
    result = {result.pairs, {pairs.size(), TermCoupling::Zero()}, TermMatrix::Zero(), TermVector::Zero()};
  for (size_t i = 0; i < pairs.size(); ++i) {
    const auto& [source, colour_weight, is_held_out, share, model] = pairs[i];
    if (part == (is_held_out ? Part::kFitted : Part::kHeldOut)) continue;
    const Pose motion = state.world_from_node[target].inverse() * state.world_from_node[source];
    if (!has_device) {
      const PairSystem pair =
          linearise_pair(*images_.views(source), images_.views(target)->pyramid, level_, motion, model);
      result.pairs[i] = {pair.combined(colour_weight), pair.fit, pair.cost, pair.model};
      continue;
    }
    const auto [pair, products] =
        linearise_recorded_pair({*images_.views(source), images_.optics(state, source)},
                                {*images_.views(target), images_.optics(state, target)}, level_, motion,
                                model, colour_weight, {share.stride * thinning, share.phase});
    result.pairs[i] = {
        {products.topLeftCorner<6, 6>(), products.topRightCorner<6, 1>()}, pair.fit, pair.cost, pair.model};
    // The derivatives by the terms are sums over both frames, so they hold only within one recording.
    if (!result.pairs[i].counts() || images_.origins[source].first != images_.origins[target].first) continue;
    result.couplings[i] = products.block<6, kTerms>(0, 6).cast<float>();
    result.term_hessian += products.block<kTerms, kTerms>(6, 6);
    result.term_gradient += products.block<kTerms, 1>(6, 6 + kTerms);
  }
  return result;
}

double DensePairs::cost(const Linearisation& at, const Linearisation& counted) const {
  double sum = 0;
  for (size_t target = 0; target < pairs_.size(); ++target) {
    for (size_t i = 0; i < pairs_[target].size(); ++i) {
      if (const OfPair& pair = counted[target].pairs[i]; pair.counts())
        sum += at[target].pairs[i].cost.total(pairs_[target][i].colour_weight, pair.cost);
    }
  }
  return sum;
}

void DensePairs::add_to(SensorSystem& system, const Linearisation& at) const {
  for (int target = 0; target < std::ssize(pairs_); ++target) {
    const auto& [pairs, couplings, term_hessian, term_gradient] = at[target];
    const int device = images_.devices.empty() ? -1 : images_.origins[target].first;
    for (size_t i = 0; i < pairs.size(); ++i) {
      if (!pairs[i].counts()) continue;
      system.poses.add(pairs_[target][i].source, target, pairs[i].system);
      if (device >= 0) system.add_coupling(pairs_[target][i].source, target, device, couplings[i]);
    }
    if (device >= 0) system.add_terms(device, term_hessian, term_gradient);
  }
}

double DensePairs::inflation_of_a_pair(const Linearisation& at) {
  constexpr double kMedianChiSquared = 5.35;  // With six degrees of freedom.
  std::vector<double> gains;
  for (const OfTarget& target : at) {
    for (const OfPair& pair : target.pairs) {
      const auto& [hessian, gradient] = pair.system;
      if (pair.counts())
        gains.push_back(
            gradient.dot((hessian + kPriorInformation * Matrix6::Identity()).ldlt().solve(gradient)));
    }
  }
  return std::max(median(gains) / kMedianChiSquared, 1.0);
}

double DensePairs::inflation(const Linearisation& at) {
  double pairs = 0;
  for (const OfTarget& target : at) pairs += std::ranges::count_if(target.pairs, &OfPair::counts);
  return inflation_of_a_pair(at) * std::max(share(pairs, at.size()), 1.0);
}

}  // namespace reconstruct
