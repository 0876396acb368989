#include "registration/matching.h"

#include <limits>
#include <random>

namespace reconstruct {
namespace {

/// Distances are squared.
struct Nearest {
  float distance = std::numeric_limits<float>::max();
  float runner_up = std::numeric_limits<float>::max();
  int index = -1;

  void offer(float other, int other_index) {
    if (other >= runner_up) return;
    *this = other < distance ? Nearest{other, distance, other_index} : Nearest{distance, other, index};
  }
};

/// By brute force, as a matrix product.
struct NearestDescriptors {
  NearestDescriptors(const Features& from, const Features& to)
      : source(from),
        target(to),
        of_source(to.points.empty() ? 0 : from.points.size()),
        of_target(to.points.size()) {
    constexpr int kRowsAtOnce = 128;
    const int sources = of_source.size();
    const Eigen::VectorXf target_norms = target.descriptors.rowwise().squaredNorm();
    for (int first = 0; first < sources; first += kRowsAtOnce) {
      const auto block = source.descriptors.middleRows(first, std::min(kRowsAtOnce, sources - first));
      const Descriptors products = block * target.descriptors.transpose();
      for (int row = 0; row < products.rows(); ++row) {
        const float norm = block.row(row).squaredNorm();
        for (int j = 0; j < products.cols(); ++j) {
          const float distance = norm + target_norms[j] - 2 * products(row, j);
          of_source[first + row].offer(distance, j);
          of_target[j].offer(distance, first + row);
        }
      }
    }
  }

  template <class Predicate>
  Matches matches_where(const Predicate& is_kept) const {
    Matches matches{Eigen::Matrix3Xd(3, of_source.size()), Eigen::Matrix3Xd(3, of_source.size())};
    int count = 0;
    for (int i = 0; i < std::ssize(of_source); ++i) {
      if (of_source[i].index < 0 || !is_kept(i)) continue;
      matches.source.col(count) = source.points[i].cast<double>();
      matches.target.col(count++) = target.points[of_source[i].index].cast<double>();
    }
    return {matches.source.leftCols(count), matches.target.leftCols(count)};
  }

  const Features& source;
  const Features& target;
  std::vector<Nearest> of_source;
  std::vector<Nearest> of_target;
};

constexpr int kMinInliers = 7;
constexpr double kMaxDraws = 30000;
constexpr double kMissProbability = 1e-3;

Pose fit(const Matches& matches) { return fit_rigid(matches.source, matches.target); }

}  // namespace

Matches Matches::subset(const std::vector<int>& columns) const {
  return {source(Eigen::all, columns), target(Eigen::all, columns)};
}

bool Matches::is_rigid(const std::array<int, 3>& triple, double tolerance) const {
  for (size_t side = 0; side < 3; ++side) {
    const int from = triple[side];
    const int to = triple[(side + 1) % 3];
    const double length = (source.col(from) - source.col(to)).norm();
    if (length < 2 * tolerance || std::abs(length - (target.col(from) - target.col(to)).norm()) > tolerance)
      return false;
  }
  return true;
}

std::vector<int> Matches::inliers(const Pose& target_from_source, double distance) const {
  std::vector<int> columns;
  for (int i = 0; i < size(); ++i) {
    const Eigen::Vector3d moved = target_from_source * source.col(i).eval();
    if ((moved - target.col(i)).squaredNorm() < distance * distance) columns.push_back(i);
  }
  return columns;
}

Matches match_mutually(const Features& source, const Features& target) {
  const NearestDescriptors nearest(source, target);
  return nearest.matches_where(
      [&](int i) { return nearest.of_target[nearest.of_source[i].index].index == i; });
}

Matches match_by_ratio(const Features& source, const Features& target) {
  constexpr float kRatio = 0.75F;
  const NearestDescriptors nearest(source, target);
  return nearest.matches_where([&](int i) {
    return nearest.of_source[i].distance < kRatio * kRatio * nearest.of_source[i].runner_up;
  });
}

void append_features(const Features& more, const Pose& target_from_source, Features& features) {
  if (more.points.empty()) return;
  for (const Eigen::Vector3f& point : more.points)
    features.points.push_back(target_from_source.cast<float>() * point);
  features.descriptors.conservativeResize(features.points.size(), more.descriptors.cols());
  features.descriptors.bottomRows(more.points.size()) = more.descriptors;
}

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
