#include "registration/fpfh.h"

#include <opencv2/core.hpp>

#include "core/point_index.h"
#include "core/statistics.h"

namespace reconstruct {
namespace {

constexpr int kBins = 11;
constexpr float kHistogramSum = 100;

/// Three histograms side by side.
using Histograms = Eigen::Matrix<float, 1, 3 * kBins>;

/// The three angular features of FPFH for a pair of points, in the Darboux frame of the first. Each is from
/// −1 to 1.
Eigen::Array3f turn_between(Eigen::Vector3f first, Eigen::Vector3f second, Eigen::Vector3f line) {
  if (std::abs(first.dot(line)) < std::abs(second.dot(line))) {
    first.swap(second);
    line = -line;
  }
  const Eigen::Vector3f across = line.cross(first).normalized();
  const float degrees = cv::fastAtan2(-first.cross(across).dot(second), -first.dot(second));
  return {degrees / 180 - 1, across.dot(second), first.dot(line)};
}

Histograms own_histograms(const Cloud& cloud, size_t point, const std::vector<Neighbour>& neighbours) {
  Histograms histograms = Histograms::Zero();
  for (const auto [other, squared_distance] : neighbours) {
    const Eigen::Array3f turn =
        turn_between(cloud.normals[point], cloud.normals[other],
                     (cloud.points[other] - cloud.points[point]) / std::sqrt(squared_distance));
    const Eigen::Array3i bins = (kBins * (turn + 1) / 2).cast<int>().max(0).min(kBins - 1);
    for (int k = 0; k < 3; ++k) histograms[kBins * k + bins[k]] += kHistogramSum / neighbours.size();
  }
  return histograms;
}

}  // namespace

Descriptors fpfh_descriptors(const Cloud& cloud, double radius) {
  constexpr size_t kMaxNeighbours = 80;
  const PointIndex index(cloud.points);
  std::vector<std::vector<Neighbour>> neighbours;
  std::vector<Histograms> own;
  for (size_t i = 0; i < cloud.points.size(); ++i) {
    neighbours.push_back(index.within(cloud.points[i], radius, kMaxNeighbours));
    std::erase_if(neighbours[i], [](const Neighbour& other) { return other.squared_distance == 0; });
    own.push_back(own_histograms(cloud, i, neighbours[i]));
  }
  Descriptors descriptors(own.size(), 3 * kBins);
  for (size_t i = 0; i < own.size(); ++i) {
    Histograms around = Histograms::Zero();
    for (const auto [other, squared_distance] : neighbours[i]) around += own[other] / squared_distance;
    descriptors.row(i) = own[i] + static_cast<float>(share(3 * kHistogramSum, around.sum())) * around;
  }
  return descriptors;
}

Features fpfh_features(const Cloud& cloud, double voxel, size_t count) {
  if (cloud.points.empty()) return {};
  const Descriptors all = fpfh_descriptors(cloud, kFpfhRadius * voxel);
  const Histograms ordinary = all.colwise().mean();
  std::vector<std::pair<double, int>> scored;
  for (int i = 0; i < all.rows(); ++i) {
    if (all.row(i).sum() > 0) scored.emplace_back((all.row(i) - ordinary).squaredNorm(), i);
  }
  const std::vector<int> kept = best_of(scored, count);
  Features features{{}, all(kept, Eigen::all)};
  for (const int i : kept) features.points.push_back(cloud.points[i]);
  return features;
}

}  // namespace reconstruct
