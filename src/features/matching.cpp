#include "features/matching.h"

#include <limits>

namespace reconstruct {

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

Matches match_mutually(const Features& source, const Features& target) {
  struct Nearest {
    float distance = std::numeric_limits<float>::max();
    int index = -1;
  };
  constexpr int kRowsAtOnce = 128;
  const int sources = target.points.empty() ? 0 : source.points.size();
  const Eigen::VectorXf target_norms = target.descriptors.rowwise().squaredNorm();
  std::vector<Nearest> of_source(sources);
  std::vector<Nearest> of_target(target.points.size());
  for (int first = 0; first < sources; first += kRowsAtOnce) {
    const auto block = source.descriptors.middleRows(first, std::min(kRowsAtOnce, sources - first));
    const Descriptors products = block * target.descriptors.transpose();
    for (int row = 0; row < products.rows(); ++row) {
      const float norm = block.row(row).squaredNorm();
      for (int j = 0; j < products.cols(); ++j) {
        const float distance = norm + target_norms[j] - 2 * products(row, j);
        if (distance < of_source[first + row].distance) of_source[first + row] = {distance, j};
        if (distance < of_target[j].distance) of_target[j] = {distance, first + row};
      }
    }
  }

  Matches matches{Eigen::Matrix3Xd(3, sources), Eigen::Matrix3Xd(3, sources)};
  int count = 0;
  for (int i = 0; i < sources; ++i) {
    const int j = of_source[i].index;
    if (j < 0 || of_target[j].index != i) continue;
    matches.source.col(count) = source.points[i].cast<double>();
    matches.target.col(count++) = target.points[j].cast<double>();
  }
  return {matches.source.leftCols(count), matches.target.leftCols(count)};
}

void append_features(const Features& more, const Pose& target_from_source, Features& features) {
  if (more.points.empty()) return;
  for (const Eigen::Vector3f& point : more.points)
    features.points.push_back(target_from_source.cast<float>() * point);
  features.descriptors.conservativeResize(features.points.size(), more.descriptors.cols());
  features.descriptors.bottomRows(more.points.size()) = more.descriptors;
}

}  // namespace reconstruct
