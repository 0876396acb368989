#include "registration/normals.h"

#include <Eigen/Eigenvalues>
#include <queue>

#include "core/parallel.h"
#include "core/point_index.h"

namespace reconstruct {
namespace {

Eigen::Vector3f flattest_direction(const Points& points, const std::vector<Neighbour>& neighbours) {
  if (neighbours.size() < 3) return Eigen::Vector3f::UnitZ();
  Eigen::Matrix3Xd offsets(3, neighbours.size());
  for (size_t i = 0; i < neighbours.size(); ++i) offsets.col(i) = points[neighbours[i].index].cast<double>();
  offsets.colwise() -= offsets.rowwise().mean().eval();
  Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> solver;
  return solver.computeDirect(offsets.lazyProduct(offsets.transpose())).eigenvectors().col(0).cast<float>();
}

/// Passes the sign on from neighbour to neighbour, between the most nearly parallel normals first (Hoppe et
/// al. 1992). A piece that lies apart takes it from the nearest point that has one, if any is near.
void orient(const Points& points, const PointIndex& index, Points& normals) {
  constexpr size_t kNeighbours = 9;
  constexpr size_t kAcrossGaps = 200;
  std::vector<bool> done(points.size());
  std::priority_queue<std::tuple<float, int, int>> steps;  // How parallel, from, to.
  for (int seed = 0; seed < std::ssize(points); ++seed) {
    if (done[seed]) continue;
    const std::vector<Neighbour> around = index.nearest(points[seed], kAcrossGaps);
    const auto guide =
        std::ranges::find_if(around, [&](const Neighbour& other) { return done[other.index]; });
    steps.emplace(1, guide == around.end() ? 0 : guide->index, seed);
    while (!steps.empty()) {
      const auto [parallel, from, to] = steps.top();
      steps.pop();
      if (done[to]) continue;
      done[to] = true;
      if (normals[to].dot(normals[from]) < 0) normals[to] *= -1;
      for (const Neighbour& next : index.nearest(points[to], kNeighbours)) {
        if (!done[next.index]) steps.emplace(std::abs(normals[to].dot(normals[next.index])), to, next.index);
      }
    }
  }
}

}  // namespace

Points estimate_normals(const Points& points, double radius) {
  constexpr size_t kMaxNeighbours = 30;
  const PointIndex index(points);
  Points normals = parallel_map(points.size(), [&](size_t i) {
    return flattest_direction(points, index.within(points[i], radius, kMaxNeighbours));
  });
  orient(points, index, normals);
  const Eigen::Vector3f centre = centroid(points).cast<float>();
  double outwards = 0;
  for (size_t i = 0; i < points.size(); ++i) outwards += normals[i].dot(points[i] - centre);
  if (outwards < 0) {
    for (Eigen::Vector3f& normal : normals) normal = -normal;
  }
  return normals;
}

Cloud surface_of(const DepthImage& depth) {
  const NormalMap normals = depth.normals();
  Cloud cloud;
  for (int y = 0; y < depth.camera.height; ++y) {
    for (int x = 0; x < depth.camera.width; ++x) {
      const Eigen::Vector3f normal(normals.planes[0].row(y)[x], normals.planes[1].row(y)[x],
                                   normals.planes[2].row(y)[x]);
      const std::optional<Eigen::Vector3f> point = depth.point_at(x, y);
      if (!point || normal.isZero()) continue;
      cloud.points.push_back(*point);
      cloud.normals.push_back(normal);
    }
  }
  return cloud;
}

}  // namespace reconstruct
