#include "registration/cloud_fit.h"

#include <fmt/core.h>

#include "core/statistics.h"
#include "registration/fit_levels.h"

namespace reconstruct {
namespace {

/// Returns the shares of `source` that coincide with `target`, and that face its surface.
Eigen::Array2d shares_coinciding_and_facing(const IndexedCloud& source, const IndexedCloud& target,
                                            const Pose& target_from_source) {
  constexpr Pairing kAnyNear{.probes = 3000, .reach_in_voxels = 4, .min_normal_cosine = -2};
  Eigen::Array2d counts = Eigen::Array2d::Zero();
  for (const Correspondence& pair : correspond(source, target, target_from_source, kAnyNear)) {
    const Eigen::Vector3f offset = (pair.point - target.cloud.points[pair.target]) / target.voxel;
    const Eigen::Vector3f& normal = target.cloud.normals[pair.target];
    // A point that is further aside than the points' spacing lies beyond the target's rim.
    if (offset.cross(normal).norm() > 1) continue;
    // Stray points have normals in any direction, and most of them are left out here.
    const Eigen::Vector3f own_normal =
        target_from_source.linear().cast<float>() * source.cloud.normals[pair.source];
    if (std::abs(own_normal.dot(normal)) < std::cos(45 * kDegree)) continue;
    counts += Eigen::Array2d(std::abs(offset.dot(normal)) < 0.5F ? 1 : 0, 1);
  }
  return counts / std::min(kAnyNear.probes, source.cloud.points.size());
}

}  // namespace

CloudFit fit_of(const IndexedCloud& source, const IndexedCloud& target, const Pose& target_from_source) {
  const Eigen::Array2d forward = shares_coinciding_and_facing(source, target, target_from_source);
  const Eigen::Array2d backward = shares_coinciding_and_facing(target, source, target_from_source.inverse());
  const bool coloured = !source.cloud.colours.empty() && !target.cloud.colours.empty();
  return {std::max(forward[0], backward[0]), share(forward[0] + backward[0], forward[1] + backward[1]),
          coloured ? colour_correlation(source, target, target_from_source) : std::nullopt};
}

std::string doubt_about(const std::vector<std::pair<Registration, CloudFit>>& found,
                        const IndexedCloud& source) {
  constexpr double kAnotherPose = 3;  // voxels: beyond the reach of ICP
  constexpr double kNearlyAsGood = 0.8;
  if (found.empty()) return "they have no distinctive shape in common";
  const auto& [best, fit] = found.front();
  double rival = 0;
  for (const auto& [other, other_fit] : found) {
    if (rms_displacement(source.cloud.points, best.target_from_source, other.target_from_source) >
        kAnotherPose * source.voxel)
      rival = std::max(rival, other_fit.quality());
  }
  if (fit.overlap < kAmpleOverlap)
    return fmt::format("at the best pose only {:.0f}% of either coincides with the other", 100 * fit.overlap);
  if (fit.agreement < kConsensusOfBoth)
    return fmt::format("at the best pose {:.0f}% of the surfaces that meet pass each other by",
                       100 * (1 - fit.agreement));
  if (fit.correlation.value_or(1) < kRelatedLook) return "where their shapes fit, their colours do not";
  if (!best.constrained() && fit.correlation.value_or(0) < kSameLook)
    return "the surfaces that they share can slide along each other";
  if (rival > kNearlyAsGood * fit.quality()) return "two different poses fit about equally well";
  return "";
}

}  // namespace reconstruct
