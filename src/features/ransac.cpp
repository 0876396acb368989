#include "features/ransac.h"

#include <random>

namespace reconstruct {
namespace {

constexpr int kMinInliers = 7;
constexpr double kMaxDraws = 30000;
constexpr double kMissProbability = 1e-3;

Pose fit(const Matches& matches) { return fit_rigid(matches.source, matches.target); }

}  // namespace

std::optional<Pose> align_by_ransac(const Matches& matches, double inlier_distance) {
  if (matches.size() < kMinInliers) return std::nullopt;
  std::minstd_rand random(matches.size());
  const auto any_match = [&] { return static_cast<int>(random() % matches.size()); };
  std::vector<int> best;
  double draws = kMaxDraws;
  for (int draw = 0; draw < draws; ++draw) {
    const std::array triple{any_match(), any_match(), any_match()};
    if (!matches.is_rigid(triple, inlier_distance)) continue;
    std::vector<int> inliers =
        matches.inliers(fit(matches.subset({triple.begin(), triple.end()})), inlier_distance);
    if (inliers.size() <= std::max<size_t>(best.size(), 3)) continue;
    best = std::max(inliers, matches.inliers(fit(matches.subset(inliers)), inlier_distance),
                    [](const auto& a, const auto& b) { return a.size() < b.size(); });
    // Half of the all-inlier draws are taken to be too noisy to find the rest.
    const double success = 0.5 * std::pow(static_cast<double>(best.size()) / matches.size(), 3);
    draws = std::min(kMaxDraws, std::log(kMissProbability) / std::log(1 - success));
  }
  if (best.size() < kMinInliers) return std::nullopt;
  return fit(matches.subset(best));
}

}  // namespace reconstruct
