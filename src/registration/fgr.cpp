#include "registration/fgr.h"

#include <random>

namespace reconstruct {
namespace {

/// The members of random triples that a rigid motion could explain, with repeats.
std::vector<int> tuple_test(const Matches& matches, double tolerance) {
  constexpr size_t kMaxTuples = 300;
  constexpr int kDrawsPerMatch = 300;  // Finds tuples down to about one true match in ten.
  std::minstd_rand random(matches.size());
  const auto any_match = [&] { return static_cast<int>(random() % matches.size()); };
  std::vector<int> kept;
  for (int draw = 0; draw < kDrawsPerMatch * matches.size() && kept.size() < 3 * kMaxTuples; ++draw) {
    const std::array triple{any_match(), any_match(), any_match()};
    if (matches.is_rigid(triple, tolerance)) kept.insert(kept.end(), triple.begin(), triple.end());
  }
  return kept;
}

/// Minimises Σ (root·distance)².
Pose fit_weighted(const Matches& matches, const Eigen::RowVectorXd& roots) {
  const Eigen::VectorXd weights = roots.cwiseAbs2().transpose() / roots.squaredNorm();
  // Each weighted point is paired with its reflection through the centroid. The sum then has no translation,
  // and a rigid fit finds the rotation alone.
  const auto balanced = [&](const Eigen::Matrix3Xd& points) {
    const Eigen::Matrix3Xd scaled = (points.colwise() - (points * weights).eval()) * roots.asDiagonal();
    return (Eigen::Matrix3Xd(3, 2 * scaled.cols()) << scaled, -scaled).finished();
  };
  return Eigen::Translation3d(matches.target * weights) *
         fit_rigid(balanced(matches.source), balanced(matches.target)) *
         Eigen::Translation3d(-matches.source * weights);
}

}  // namespace

std::optional<Pose> align_by_fgr(const Matches& matches, double inlier_distance) {
  constexpr int kMinCorrespondences = 30;
  constexpr int kIterations = 32;
  const Matches kept = matches.subset(tuple_test(matches, inlier_distance / 2));
  if (kept.size() < kMinCorrespondences) return std::nullopt;

  // Geman-McClure's kernel starts as wide as the cloud, where the cost is nearly convex, and then narrows.
  const double radius = (kept.source.colwise() - kept.source.rowwise().mean()).colwise().norm().maxCoeff();
  Pose pose = fit_rigid(kept.source, kept.target);
  for (int i = 1; i <= kIterations; ++i) {
    const double width = radius * std::pow(inlier_distance / radius, 1.0 * i / kIterations);
    const Eigen::RowVectorXd errors = (pose * kept.source - kept.target).colwise().squaredNorm();
    pose = fit_weighted(kept, 1 / (1 + errors.array() / (width * width)));
  }
  return pose.matrix().allFinite() ? std::optional(pose) : std::nullopt;
}

}  // namespace reconstruct
