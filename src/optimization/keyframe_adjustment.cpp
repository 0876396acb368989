#include "optimization/keyframe_adjustment.h"

#include "core/parallel.h"
#include "core/progress.h"
#include "core/statistics.h"
#include "optimization/joint_system.h"

namespace reconstruct {
namespace {

// The graph's edges were measured from the same images as the dense residuals, so they get only a faint
// weight.
constexpr double kEdgeWeight = 0.01;
constexpr double kMinAgreement = 0.6;  // A pair with less sees something that has moved.

/// Shiny surfaces look different from elsewhere, so colour counts for less as the baseline grows.
double colour_trust(const Pose& target_from_source, const View& source) {
  constexpr double kHalfTrust = 0.3;  // Of the range.
  return 1 / (1 + target_from_source.translation().squaredNorm() /
                      (std::pow(kHalfTrust * source.centre.z(), 2) + 1e-9));
}

struct KeyframePair {
  int source = 0;
  int target = 0;
  kernels::PairModel model;
  double colour_weight = 0;
};

/// The dense cost of some pairs on one level, and that of the edges. See descend().
class JointProblem {
 public:
  using Poses = std::vector<Pose>;

  struct Linearisation {
    std::vector<PairSystem> systems;
    double edge_cost = 0;
  };

  JointProblem(std::vector<KeyframePair> pairs, PoseGraph weighted, const ViewCache& views)
      : pairs_(std::move(pairs)), graph_(std::move(weighted)), views_(views) {}

  /// Estimates the scales of the residuals, and then holds them fixed so that costs can be compared.
  Linearisation settle(int level, const Poses& poses) {
    constexpr int kMaxPasses = 8;
    constexpr double kSettled = 0.8;  // Of the spread a pass before.
    level_ = level;
    for (int pass = 0; pass < kMaxPasses; ++pass) {
      const Linearisation at = linearise(poses);
      std::vector<double> changes;
      for (size_t i = 0; i < pairs_.size(); ++i) {
        changes.push_back(at.systems[i].model.depth_spread / pairs_[i].model.depth_spread);
        pairs_[i].model = at.systems[i].model;
      }
      if (changes.empty() || median(changes) > kSettled) break;
    }
    return linearise(poses);
  }

  Linearisation linearise(const Poses& poses) {
    graph_.world_from_node = poses;
    Linearisation at{std::vector<PairSystem>(pairs_.size())};
    backwards_ =
        !backwards_;  // Each sweep starts where the last one ended, among the views that are still in memory.
    parallel_for(pairs_.size(), [&](size_t turn) {
      const size_t i = backwards_ ? pairs_.size() - 1 - turn : turn;
      const auto& [source, target, model, colour_weight] = pairs_[i];
      at.systems[i] = linearise_pair(*views_(source), views_(target)->pyramid, level_,
                                     graph_.target_from_source(target, source), model);
    });
    for (const PoseEdge& edge : graph_.edges) {
      const Vector6 error = edge_error(graph_, edge);
      at.edge_cost += error.dot(edge.information * error);
    }
    return at;
  }

  double cost(const Linearisation& at, const Linearisation& counted) const {
    double sum = at.edge_cost;
    for (size_t i = 0; i < pairs_.size(); ++i) {
      if (counted.systems[i].fit.agreement >= kMinAgreement)
        sum += at.systems[i].cost.total(pairs_[i].colour_weight, counted.systems[i].cost);
    }
    return sum;
  }

  std::optional<Proposal<Poses>> propose(const Poses& poses, const Linearisation& at, double damping,
                                         double length) {
    graph_.world_from_node = poses;
    JointSystem joint(graph_);
    joint.add_edges(graph_.edges, 1);
    for (size_t i = 0; i < pairs_.size(); ++i) {
      if (at.systems[i].fit.agreement >= kMinAgreement)
        joint.add(pairs_[i].source, pairs_[i].target, at.systems[i].combined(pairs_[i].colour_weight));
    }
    return joint.propose(damping, length);
  }

 private:
  std::vector<KeyframePair> pairs_;
  PoseGraph graph_;
  const ViewCache& views_;
  int level_ = 0;
  bool backwards_ = false;
};

/// Whether a pair is kept out of the fit to judge it; the answer is the same in both directions. Neighbours
/// in time are never held out, nor are the pairs of a keyframe that has few.
bool is_held_out(int a, int b, const Covisibility& covisible) {
  constexpr int kOneIn = 7;
  constexpr size_t kFewPartners = 4;
  return std::abs(a - b) > 1 && (std::min(a, b) + 3 * std::max(a, b)) % kOneIn == 2 &&
         std::min(covisible[a].size(), covisible[b].size()) > kFewPartners;
}

void add_weighted(const std::vector<PoseEdge>& edges, double weight, PoseGraph& graph) {
  for (const PoseEdge& edge : edges) graph.edges.emplace_back(edge).information *= weight;
}

std::vector<KeyframePair> pairs_of(const PoseGraph& graph, const Covisibility& covisible,
                                   const ViewCache& views, const AlignmentOptions& alignment) {
  std::vector<KeyframePair> pairs;
  for (int target = 0; target < std::ssize(covisible); ++target) {
    for (const int source : covisible[target]) {
      const double weight =
          suited_to(views(source)->pyramid, views(target)->pyramid, alignment).photometric_weight();
      pairs.push_back({source,
                       target,
                       {},
                       weight * colour_trust(graph.target_from_source(target, source), *views(source))});
    }
  }
  return pairs;
}

Adjustment solve_jointly(const PoseGraph& graph, std::vector<KeyframePair> pairs, PoseGraph weighted,
                         const ViewCache& views) {
  constexpr int kMaxTrials = 6;
  constexpr double kTolerance = 1e-4;
  Adjustment result{graph.world_from_node};
  JointProblem problem(std::move(pairs), std::move(weighted), views);
  Progress progress("joint adjustment", 2);
  for (const int level : {1, 0}) {
    JointProblem::Linearisation at = problem.settle(level, result.world_from_node);
    const Descent descent =
        descend(problem, result.world_from_node, at, kMaxTrials, (level == 0 ? 1 : 5) * kTolerance);
    result.descent = {result.descent.accepted + descent.accepted, result.descent.rejected + descent.rejected,
                      descent.converged};
    progress.advance();
  }
  return result;
}

std::optional<double> gain_on(std::vector<KeyframePair> pairs, const std::vector<Pose>& before,
                              const std::vector<Pose>& after, const ViewCache& views) {
  JointProblem judge(std::move(pairs), {}, views);
  const JointProblem::Linearisation at = judge.settle(0, before);
  const double cost = judge.cost(at, at);
  return cost > 0 ? std::optional(1 - judge.cost(judge.linearise(after), at) / cost) : std::nullopt;
}

}  // namespace

Adjustment adjust_keyframes(const PoseGraph& graph, const Covisibility& covisible, const ViewCache& views,
                            const AlignmentOptions& alignment, const std::vector<PoseEdge>& independent) {
  const std::vector<KeyframePair> all = pairs_of(graph, covisible, views, alignment);
  const auto is_spare = [&](const KeyframePair& pair) {
    return is_held_out(pair.source, pair.target, covisible);
  };
  // A small graph has no pair to spare for good. It is judged by the pairs that skip one keyframe, and then
  // solved again with those.
  const bool is_small = std::ranges::none_of(all, is_spare);
  std::vector<KeyframePair> fitted;
  std::vector<KeyframePair> held_out;
  for (const KeyframePair& pair : all)
    ((is_small ? std::abs(pair.source - pair.target) == 2 : is_spare(pair)) ? held_out : fitted)
        .push_back(pair);
  PoseGraph weighted;
  add_weighted(graph.edges, kEdgeWeight, weighted);
  add_weighted(independent, 1, weighted);

  Adjustment result = solve_jointly(graph, std::move(fitted), weighted, views);
  result.held_out_gain = gain_on(held_out, graph.world_from_node, result.world_from_node, views);
  if (result.held_out_gain.value_or(0) < 0) {
    result.world_from_node = graph.world_from_node;
  } else if (is_small && !held_out.empty()) {
    result.world_from_node = solve_jointly(graph, all, weighted, views).world_from_node;
  }
  return result;
}

}  // namespace reconstruct
