#include "maps/convex_pieces.h"

#include <opencv2/imgproc.hpp>

#include "core/statistics.h"
#include "model/plane_fit.h"

namespace reconstruct {
namespace {

constexpr float kSlabTolerance = 0.01F;

/// Some points, with the plane and the convex outline that hold them.
struct Slab {
  Slab(SurfacePoints own, float spacing) : points(std::move(own)) {
    PlaneFit fit;
    Eigen::Vector3f facing = Eigen::Vector3f::Zero();
    for (const SurfacePoint& point : points) {
      fit.add(point.position);
      facing += point.normal;
    }
    const Plane3f usual(facing.normalized(), fit.mean().cast<float>().eval());
    plane = fit.refined(usual);
    // The points of a narrow strip do not hold a plane.
    if (plane.normal().dot(usual.normal()) < std::cos(20 * kDegree)) plane = usual;
    axes << plane.normal().unitOrthogonal(), plane.normal().cross(plane.normal().unitOrthogonal());
    std::vector<cv::Point2f> flat;
    std::vector<float> heights;
    for (const SurfacePoint& point : points) {
      flat.emplace_back(axes.col(0).dot(point.position), axes.col(1).dot(point.position));
      heights.push_back(plane.absDistance(point.position));
    }
    cv::convexHull(flat, outline);
    const float area = points.size() * spacing * spacing;
    // A slab may run on under what stands on the ground. Elsewhere, a gap of 10 cm counts like a step of one.
    const bool is_ground = faces_up(plane.normal()) && fit.mean().z() < 5 * kSlabTolerance;
    const float gap = is_ground ? 0 : std::sqrt(std::max<float>(cv::contourArea(outline) - area, 0));
    const float error = std::max(quantile(std::move(heights), 0.99), gap / 10);
    if (error > kSlabTolerance && points.size() > 8)
      misfit = error * std::sqrt(area) * (faces_up(plane.normal()) ? 4 : 1);
  }

  bool operator<(const Slab& other) const { return misfit < other.misfit; }

  /// It reaches past its outermost points, to meet its neighbours.
  Points corners(float spacing) const {
    constexpr int kSides = 8;
    const float thickness = faces_up(plane.normal()) ? 0.04F : 0.02F;
    std::vector<cv::Point2f> grown;
    for (const cv::Point2f& point : outline) {
      for (int side = 0; side < kSides; ++side) {
        const float angle = 2 * std::numbers::pi * side / kSides;
        grown.push_back(point + 0.75F * spacing * cv::Point2f(std::cos(angle), std::sin(angle)));
      }
    }
    cv::convexHull(std::vector(grown), grown);
    cv::approxPolyDP(std::vector(grown), grown, spacing / 4, true);
    Points all;
    for (const cv::Point2f& point : grown) {
      for (const float depth : {0.0F, thickness})
        all.emplace_back(axes * Eigen::Vector2f(point.x, point.y) -
                         (plane.offset() + depth) * plane.normal());
    }
    return all;
  }

  SurfacePoints points;
  Plane3f plane;
  Eigen::Matrix<float, 3, 2> axes;
  std::vector<cv::Point2f> outline;
  float misfit = 0;  ///< 0 once it fits well enough.
};

std::array<SurfacePoints, 2> halves_of(const SurfacePoints& points) {
  Eigen::AlignedBox3f extent;
  for (const SurfacePoint& point : points) extent.extend(point.position);
  int axis = 0;
  extent.sizes().maxCoeff(&axis);
  std::array<SurfacePoints, 2> halves;
  for (const SurfacePoint& point : points)
    halves[point.position[axis] < extent.center()[axis] ? 0 : 1].push_back(point);
  return halves;
}

}  // namespace

std::vector<Points> convex_pieces(const UprightScan& scan, size_t count) {
  std::vector<Slab> slabs;
  const auto add_parts = [&](const SurfacePoints& points) {
    for (SurfacePoints& part : connected_parts(points, 1.5F * scan.spacing)) {
      if (part.size() < 4) continue;
      slabs.emplace_back(std::move(part), scan.spacing);
      std::push_heap(slabs.begin(), slabs.end());
    }
  };
  std::array<SurfacePoints, 6> by_side;
  for (const SurfacePoint& point : scan.points) {
    int axis = 0;
    point.normal.cwiseAbs().maxCoeff(&axis);
    by_side[2 * axis + (point.normal[axis] > 0 ? 1 : 0)].push_back(point);
  }
  for (SurfacePoints& side : by_side) add_parts(std::exchange(side, {}));
  const auto keep_largest = [&](size_t most) {
    std::ranges::stable_sort(slabs, std::greater<>(), [](const Slab& slab) { return slab.points.size(); });
    if (slabs.size() > most) slabs.erase(slabs.begin() + static_cast<ptrdiff_t>(most), slabs.end());
    std::make_heap(slabs.begin(), slabs.end());
  };
  keep_largest(count / 2);
  while (!slabs.empty() && slabs.size() < count && slabs.front().misfit > 0) {
    std::pop_heap(slabs.begin(), slabs.end());
    const SurfacePoints worst = std::move(slabs.back().points);
    slabs.pop_back();
    for (const SurfacePoints& half : halves_of(worst)) add_parts(half);
  }
  keep_largest(count);
  std::vector<Points> pieces(slabs.size());
  std::ranges::transform(slabs, pieces.begin(), [&](const Slab& slab) { return slab.corners(scan.spacing); });
  return pieces;
}

}  // namespace reconstruct
