#include "core/cloud.h"

#include <unordered_map>

#include "core/grid.h"
#include "core/statistics.h"

namespace reconstruct {

Cloud voxel_downsample(const Cloud& cloud, double voxel) {
  std::unordered_map<Cell, int, CellHash> slots;
  std::vector<int> slot_of_point;
  std::vector<float> counts;
  slot_of_point.reserve(cloud.points.size());
  for (const Eigen::Vector3f& point : cloud.points) {
    const auto [slot, added] =
        slots.try_emplace(cell_of(point.x(), point.y(), point.z(), 1 / voxel), slots.size());
    if (added) counts.push_back(0);
    counts[slot->second] += 1;
    slot_of_point.push_back(slot->second);
  }
  const auto means = [&](const Points& values) {
    Points result(values.empty() ? 0 : counts.size(), Eigen::Vector3f::Zero());
    for (size_t i = 0; i < values.size(); ++i)
      result[slot_of_point[i]] += values[i] / counts[slot_of_point[i]];
    return result;
  };
  Cloud result{means(cloud.points), means(cloud.normals), means(cloud.colours)};
  for (Eigen::Vector3f& normal : result.normals) normal.normalize();
  if (cloud.descriptors.rows() > 0) result.descriptors.setZero(counts.size(), cloud.descriptors.cols());
  for (int i = 0; i < cloud.descriptors.rows(); ++i)
    result.descriptors.row(slot_of_point[i]) += cloud.descriptors.row(i) / counts[slot_of_point[i]];
  result.mismatch_weight = cloud.mismatch_weight;
  for (size_t i = 0; i < cloud.labels.size(); ++i) {
    if (slot_of_point[i] == std::ssize(result.labels)) result.labels.push_back(cloud.labels[i]);
  }
  return result;
}

Cloud thinned(const Cloud& cloud, size_t count) {
  return {spread(cloud.points, count), spread(cloud.normals, count), spread(cloud.colours, count), {},
          spread(cloud.labels, count), cloud.mismatch_weight};
}

Cloud transformed(Cloud cloud, const Pose& target_from_source) {
  const Eigen::Isometry3f motion = target_from_source.cast<float>();
  for (Eigen::Vector3f& point : cloud.points) point = motion * point;
  for (Eigen::Vector3f& normal : cloud.normals) normal = motion.linear() * normal;
  return cloud;
}

Eigen::Vector3d centroid(const Points& points) {
  Eigen::Vector3d sum = Eigen::Vector3d::Zero();
  for (const Eigen::Vector3f& point : points) sum += point.cast<double>();
  return sum / std::max<double>(points.size(), 1);
}

double spread_radius(const Points& points) {
  const Eigen::Vector3d centre = centroid(points);
  double sum = 0;
  for (const Eigen::Vector3f& point : points) sum += (point.cast<double>() - centre).squaredNorm();
  return std::sqrt(share(sum, points.size()));
}

double rms_displacement(const Points& points, const Pose& first, const Pose& second) {
  double sum = 0;
  for (const Eigen::Vector3f& point : points)
    sum += (first * point.cast<double>() - second * point.cast<double>()).squaredNorm();
  return std::sqrt(share(sum, points.size()));
}

}  // namespace reconstruct
