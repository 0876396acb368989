#include "methods/cvo/search.h"

#include <numbers>

#include "core/parallel.h"
#include "core/statistics.h"
#include "methods/cvo/kernel_correlation.h"
#include "registration/fit_levels.h"
#include "registration/register.h"

namespace reconstruct {
namespace {

/// ℓ, in spread radii. The first is about what the gap between two sampled rotations moves a point.
constexpr std::array kSearchLengths{0.3, 0.15, 0.07};

/// Rotation i of `count`, on a super-Fibonacci spiral (Alexa 2022).
Eigen::Quaterniond spread_rotation(size_t i, size_t count) {
  constexpr double kPsi = 1.533751168755204;  // ψ⁴ = ψ + 4
  const double step = i + 0.5;
  const double inner = std::sqrt(step / count);
  const double outer = std::sqrt(1 - step / count);
  const double first = 2 * std::numbers::pi * step / std::numbers::sqrt2;
  const double second = 2 * std::numbers::pi * step / kPsi;
  return {inner * std::sin(first), inner * std::cos(first), outer * std::sin(second),
          outer * std::cos(second)};
}

/// Where either cloud has no colour, both are plain.
std::vector<IndexedCloud> search_levels(const Cloud& cloud, bool coloured, double radius) {
  const Cloud plain{
      cloud.points, {}, coloured ? cloud.colours : Points(cloud.points.size(), Eigen::Vector3f::Ones())};
  return map_in_turn(kSearchLengths.size(),
                     [&](size_t i) { return IndexedCloud(plain, kSearchLengths[i] * radius); });
}

}  // namespace

std::vector<ScoredPose> search_rotations(const Cloud& source, const Cloud& target) {
  constexpr size_t kRotations = 1000;  // No rotation is then more than about 20° from one of them.
  constexpr size_t kClimbs = 12;
  const double radius = std::min(spread_radius(source.points), spread_radius(target.points));
  if (!(radius > 0)) return {};
  const bool coloured = !source.colours.empty() && !target.colours.empty();
  const std::vector<IndexedCloud> from = search_levels(source, coloured, radius);
  const std::vector<IndexedCloud> to = search_levels(target, coloured, radius);
  const Eigen::Translation3d to_origin(-centroid(from[1].cloud.points));
  const Eigen::Translation3d to_target(centroid(to[1].cloud.points));
  const auto start = [&](size_t i) { return Pose(to_target * spread_rotation(i, kRotations) * to_origin); };
  // The score's divisor is the same for every pose.
  const std::vector<int> best =
      best_of(parallel_map(kRotations,
                           [&](size_t i) {
                             return std::pair<double, int>(
                                 correlate(from[0].cloud, to[0], start(i), to[0].voxel).value, i);
                           }),
              kClimbs);
  std::vector<ScoredPose> found = parallel_map(best.size(), [&](size_t i) {
    Pose pose = start(best[i]);
    for (size_t level = 0; level < to.size(); ++level)
      pose = maximise_correlation(from[level].cloud, to[level], pose, to[level].voxel);
    return ScoredPose{pose, alignment_score(from.back(), to.back(), pose, to.back().voxel)};
  });
  std::ranges::stable_sort(found, std::greater(), &ScoredPose::score);
  return found;
}

std::optional<Registration> register_by_correlation(Cloud source, Cloud target, std::string* doubt,
                                                    double* score) {
  constexpr size_t kRefined = 4;
  const std::vector<ScoredPose> found = search_rotations(source, target);
  if (found.empty()) return std::nullopt;
  *score = found.front().score;
  if (std::min(source.points.size(), target.points.size()) >= kDenseCloud)
    return register_clouds(std::move(source), std::move(target),
                           map_in_turn(kRefined, [&](size_t i) { return found[i].target_from_source; }),
                           doubt);
  if (*score < kMajority) return std::nullopt;
  return Registration{.target_from_source = found.front().target_from_source, .inlier_share = *score};
}

}  // namespace reconstruct
