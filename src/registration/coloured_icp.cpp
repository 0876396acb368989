#include "registration/coloured_icp.h"

#include <Eigen/LU>

namespace reconstruct {
namespace {

/// Of brightness along the surface at one point, by least squares over its neighbours.
Eigen::Vector3f brightness_gradient(const IndexedCloud& surface, int point, float radius) {
  constexpr size_t kMaxNeighbours = 30;
  const Cloud& cloud = surface.cloud;
  const Eigen::Matrix3f along_normal = cloud.normals[point] * cloud.normals[point].transpose();
  const std::vector<Neighbour> neighbours = surface.index.within(cloud.points[point], radius, kMaxNeighbours);
  if (neighbours.size() < 4) return Eigen::Vector3f::Zero();
  Eigen::Matrix3f moments = along_normal + 1e-3F * Eigen::Matrix3f::Identity();
  Eigen::Vector3f pull = Eigen::Vector3f::Zero();
  for (const Neighbour& other : neighbours) {
    Eigen::Vector3f offset = (cloud.points[other.index] - cloud.points[point]) / radius;
    offset -= along_normal * offset;
    moments += offset * offset.transpose();
    pull += offset * (cloud.colours[other.index].mean() - cloud.colours[point].mean());
  }
  return moments.inverse() * pull / radius;
}

}  // namespace

Registration run_coloured_icp(const IndexedCloud& source, const IndexedCloud& target, const Pose& initial) {
  constexpr int kRounds = 15;
  constexpr double kShareOfShape = 0.968;  // With distances in metres, and brightness from 0 to 1.
  std::vector<std::optional<Eigen::Vector3f>> gradients(target.cloud.points.size());
  Pose pose = initial;
  for (int round = 0; round < kRounds; ++round) {
    NormalEquations system;
    for (const auto& [point, from, to, weight] : correspond(source, target, pose, kColouredPairing)) {
      std::optional<Eigen::Vector3f>& gradient = gradients[to];
      if (!gradient)
        gradient = brightness_gradient(target, to, 2 * kColouredPairing.reach_in_voxels * target.voxel);
      const Eigen::Vector3f offset = point - target.cloud.points[to];
      const Eigen::Vector3f& normal = target.cloud.normals[to];
      system.add(point.cast<double>(), normal.cast<double>(), normal.dot(offset), kShareOfShape * weight);
      system.add(point.cast<double>(), gradient->cast<double>(),
                 target.cloud.colours[to].mean() + gradient->dot(offset) - source.cloud.colours[from].mean(),
                 (1 - kShareOfShape) * weight);
    }
    pose = orthonormalised(exp_se3(system.solve()) * pose);
  }
  return assessed_at(source, target, pose);
}

}  // namespace reconstruct
