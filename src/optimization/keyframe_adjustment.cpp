#include "optimization/keyframe_adjustment.h"

#include "core/progress.h"
#include "optimization/joint_problem.h"

namespace reconstruct {
namespace {

/// Shiny surfaces look different from elsewhere, so colour counts for less as the baseline grows.
double colour_trust(const Pose& target_from_source, const View& source) {
  constexpr double kHalfTrust = 0.3;  // Of the range.
  return 1 / (1 + target_from_source.translation().squaredNorm() /
                      (std::pow(kHalfTrust * source.centre.z(), 2) + 1e-9));
}

/// Whether a pair is kept out of the fit to judge it; the answer is the same in both directions. Neighbours
/// in time are never held out, nor are the pairs of a keyframe that has few.
bool is_spare(int a, int b, const Covisibility& covisible) {
  constexpr int kOneIn = 7;
  constexpr size_t kFewPartners = 4;
  return std::abs(a - b) > 1 && (std::min(a, b) + 3 * std::max(a, b)) % kOneIn == 2 &&
         std::min(covisible[a].size(), covisible[b].size()) > kFewPartners;
}

/// Each sample is used in about this many of its keyframe's pairs. More would repeat its errors.
kernels::SampleShare share_of(int target, const std::vector<int>& partners) {
  constexpr size_t kUses = 4;
  const int stride = std::max<int>((partners.size() + kUses - 1) / kUses, 1);
  return {stride, static_cast<int>(std::ranges::find(partners, target) - partners.begin()) % stride};
}

/// A small graph has no pair to spare, and is judged by the pairs that skip one keyframe.
std::vector<std::vector<KeyframePair>> pairs_of(const PoseGraph& graph, const Covisibility& covisible,
                                                const ViewCache& views, const AlignmentOptions& alignment) {
  bool is_small = true;
  for (int target = 0; target < std::ssize(covisible); ++target) {
    for (const int source : covisible[target]) is_small = is_small && !is_spare(source, target, covisible);
  }
  std::vector<std::vector<KeyframePair>> pairs(covisible.size());
  for (int target = 0; target < std::ssize(covisible); ++target) {
    for (const int source : covisible[target]) {
      const double weight =
          suited_to(views(source)->pyramid, views(target)->pyramid, alignment).photometric_weight();
      pairs[target].push_back(
          {source, weight * colour_trust(graph.target_from_source(target, source), *views(source)),
           is_small ? std::abs(source - target) == 2 : is_spare(source, target, covisible),
           share_of(target, covisible[source])});
    }
  }
  return pairs;
}

}  // namespace

Adjustment adjust_keyframes(const PoseGraph& graph, const Covisibility& covisible,
                            const KeyframeImages& images, const AlignmentOptions& alignment,
                            const OtherEdges& others) {
  constexpr int kMaxTrials = 6;
  constexpr int kTrialsWithAll = 2;
  constexpr double kTolerance = 1e-4;
  DensePairs pairs(pairs_of(graph, covisible, images.views, alignment), images);
  JointProblem problem(pairs, graph, images, others);
  Adjustment result{.sensors = std::vector<AdjustedSensor>(images.devices.size())};
  JointState state = problem.start();
  JointProblem::Linearisation at;
  const auto minimise = [&](int trials, double tolerance) {
    const Descent descent = descend(problem, state, at, trials, tolerance);
    result.descent = {result.descent.accepted + descent.accepted, result.descent.rejected + descent.rejected,
                      descent.converged};
  };
  Progress progress("joint adjustment", 3);
  for (const int level : {2, 1, 0}) {
    at = problem.settle(level, Part::kFitted, state);
    minimise(kMaxTrials, (level == 0 ? 1 : 5) * kTolerance);
    progress.advance();
  }

  const DensePairs::Linearisation before = pairs.settle(0, Part::kHeldOut, problem.start());
  const DensePairs::Linearisation after = pairs.linearise(Part::kHeldOut, state);
  if (const double cost = pairs.cost(before, before); cost > 0)
    result.held_out_gain = 1 - pairs.cost(after, before) / cost;
  if (result.held_out_gain.value_or(0) < 0) {
    state = problem.without_images(at);
  } else {
    problem.admit(after, at);
    problem.reweigh(at);
    minimise(kTrialsWithAll, kTolerance);
  }
  problem.describe(at, result);
  result.world_from_node = state.world_from_node;
  for (int i = 0; AdjustedSensor & sensor : result.sensors) sensor.terms = to_terms(state.terms_of(i++));
  return result;
}

}  // namespace reconstruct
