#include "methods/planes/extraction.h"

#include <Eigen/Eigenvalues>

#include "core/statistics.h"

namespace reconstruct {
namespace {

constexpr size_t kMinPoints = 80;
constexpr size_t kMaxPlanes = 12;
constexpr size_t kSeeds = 60;
constexpr double kThickness = 0.2;  // voxels, to either side
constexpr double kMinNormalCosine = 0.95;

std::vector<int> points_on(const PlanePatch& plane, const IndexedCloud& surface,
                           const std::vector<int>& candidates) {
  std::vector<int> inliers;
  std::copy_if(candidates.begin(), candidates.end(), std::back_inserter(inliers), [&](int i) {
    return std::abs(plane.normal.dot(surface.cloud.points[i].cast<double>() - plane.centre)) <
               kThickness * surface.voxel &&
           plane.normal.dot(surface.cloud.normals[i].cast<double>()) > kMinNormalCosine;
  });
  return inliers;
}

PlanePatch fit_plane(const Cloud& cloud, const std::vector<int>& members) {
  Eigen::Matrix3Xd points(3, members.size());
  for (size_t i = 0; i < members.size(); ++i) points.col(i) = cloud.points[members[i]].cast<double>();
  const Eigen::Vector3d centre = points.rowwise().mean();
  points.colwise() -= centre;
  const Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> solver(points * points.transpose() / members.size());
  const Eigen::Vector3d spreads = solver.eigenvalues().cwiseMax(0).cwiseSqrt();
  const Eigen::Vector3d normal = solver.eigenvectors().col(0);
  return {centre, std::copysign(1.0, normal.dot(cloud.normals[members.front()].cast<double>())) * normal,
          solver.eigenvectors().rightCols<2>() * spreads.tail<2>().asDiagonal(), spreads[0],
          static_cast<int>(members.size())};
}

/// One point and its normal make a guess, which grows as it is fitted again.
std::vector<int> grow_from(int seed, const IndexedCloud& surface, const std::vector<int>& candidates) {
  constexpr size_t kMinToFit = 10;
  const Cloud& cloud = surface.cloud;
  std::vector<int> members =
      points_on({cloud.points[seed].cast<double>(), cloud.normals[seed].cast<double>()}, surface, candidates);
  for (int round = 0; round < 3 && members.size() >= kMinToFit; ++round)
    members = points_on(fit_plane(cloud, members), surface, candidates);
  return members;
}

}  // namespace

std::vector<PlanePatch> extract_planes(const IndexedCloud& surface) {
  std::vector<int> left(surface.cloud.points.size());
  std::iota(left.begin(), left.end(), 0);
  std::vector<PlanePatch> patches;
  while (patches.size() < kMaxPlanes) {
    std::vector<int> best;
    for (const int seed : spread(left, kSeeds)) {
      if (std::binary_search(best.begin(), best.end(), seed)) continue;
      if (std::vector<int> members = grow_from(seed, surface, left); members.size() > best.size())
        best = std::move(members);
    }
    if (best.size() < kMinPoints) break;
    patches.push_back(fit_plane(surface.cloud, best));
    std::erase_if(left, [&](int i) { return std::binary_search(best.begin(), best.end(), i); });
  }
  return patches;
}

}  // namespace reconstruct
