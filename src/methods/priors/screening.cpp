#include "methods/priors/screening.h"

#include "core/pose_graph.h"
#include "core/statistics.h"

namespace reconstruct {
namespace {

/// The median ratio of distances, which a few wrong priors do not move.
double median_scale(const PoseGraph& graph, const std::vector<PosePrior>& priors, double min_distance) {
  const std::vector<int> roots = component_roots(graph);
  const std::vector<PosePrior> some = spread(priors, 100);
  std::vector<double> ratios;
  for (const PosePrior& a : some) {
    for (const PosePrior& b : some) {
      const double metres = (a.estimated(graph).translation() - b.estimated(graph).translation()).norm();
      const double units = (a.given.translation() - b.given.translation()).norm();
      if (roots[a.node] == roots[b.node] && metres > min_distance && units > 0)
        ratios.push_back(metres / units);
    }
  }
  return median(ratios);
}

/// For each prior, how its motion to each of its nearest neighbours differs from the graph's.
std::vector<std::vector<Pose>> disagreements(const PoseGraph& graph, const std::vector<PosePrior>& priors,
                                             double scale) {
  constexpr int kReach = 4;
  const std::vector<int> roots = component_roots(graph);
  std::vector<std::vector<Pose>> all(priors.size());
  for (int i = 0; i < std::ssize(priors); ++i) {
    for (int gap = 1; gap <= kReach; ++gap) {
      for (const int j : {i - gap, i + gap}) {
        if (j < 0 || j >= std::ssize(priors) || roots[priors[j].node] != roots[priors[i].node]) continue;
        const Pose given = priors[j].scaled(scale).inverse() * priors[i].scaled(scale);
        all[i].push_back(priors[i].estimated(graph).inverse() * priors[j].estimated(graph) * given);
      }
    }
  }
  return all;
}

}  // namespace

std::optional<Screening> screen_priors(const PoseGraph& graph, const std::vector<PosePrior>& priors,
                                       double scene_depth) {
  constexpr double kOutlierInMedians = 5;
  constexpr double kAlwaysAllowed = 0.01;   // scene depths
  constexpr double kMedianInSigmas = 2.17;  // Of the difference of two noisy vectors in 3D.
  constexpr double kLeastNoise = 1e-5;
  const double scale = median_scale(graph, priors, 0.05 * scene_depth);
  if (scale == 0) return std::nullopt;

  const std::vector<std::vector<Pose>> errors = disagreements(graph, priors, scale);
  std::vector<std::pair<double, int>> misfits;
  std::vector<double> sizes;
  for (size_t i = 0; i < priors.size(); ++i) {
    std::vector<double> own;
    for (const Pose& error : errors[i]) own.push_back(displacement(error, scene_depth));
    if (!own.empty()) sizes.push_back(misfits.emplace_back(quantile(own, 0.4), i).first);
  }
  const double limit = std::max(kOutlierInMedians * median(sizes), kAlwaysAllowed * scene_depth);

  Screening screening{scale};
  std::vector<double> shifts;
  std::vector<double> turns;
  for (const auto& [misfit, i] : misfits) {
    if (misfit > limit) continue;
    screening.kept.push_back(i);
    shifts.push_back(errors[i].front().translation().norm());
    turns.push_back(rotation_angle(errors[i].front()));
  }
  screening.position_noise = std::max(median(shifts) / kMedianInSigmas, kLeastNoise * scene_depth);
  screening.rotation_noise = std::max(median(turns) / kMedianInSigmas, kLeastNoise);
  return screening;
}

}  // namespace reconstruct
