#include "maps/floor_grid.h"

#include <opencv2/imgproc.hpp>

#include "core/error.h"
#include "core/opencv_view.h"
#include "core/parallel.h"
#include "model/depth_witness.h"
#include "registration/fit_levels.h"

namespace reconstruct {
namespace {

/// The parts of some of a frame's rays that lie between two heights. Each ends short of its surface by the
/// noise.
std::vector<std::array<Point2, 2>> rays_between(const UprightScan& scan, int frame, float lowest,
                                                float highest) {
  constexpr int kStep = 3;
  const DepthImage depth =
      shrunk_depth(scan.frames.load(frame, WithColour::kNo), scan.frames.sensor_at(frame), kRegionPixels);
  const Eigen::Isometry3f pose = scan.poses[frame].world_from_camera.cast<float>();
  const Eigen::Vector3f eye = pose.translation();
  std::vector<std::array<Point2, 2>> rays;
  for (int y = 0; y < depth.camera.height; ++y) {
    for (int x = y % kStep; x < depth.camera.width; x += kStep) {
      const std::optional<Eigen::Vector3f> point = depth.point_at(x, y);
      if (!point) continue;
      const Eigen::Vector3f way = pose.linear() * *point;
      const auto [in, out] = std::minmax({(lowest - eye.z()) / way.z(), (highest - eye.z()) / way.z()});
      const float first = std::max(in, 0.0F);
      const float last =
          std::min(out, 1 - kernels::scalar::depth_tolerance(depth.noise, point->z()) / point->z());
      if (first < last) rays.push_back({from_above(eye + first * way), from_above(eye + last * way)});
    }
  }
  return rays;
}

}  // namespace

FloorGrid::FloorGrid(const Storey& storey, double side) : cell(side) {
  constexpr double kMargin = 0.5;
  constexpr double kMostCells = 4e8;
  const Eigen::AlignedBox2d& box = storey.extent;
  corner = ((box.min().array() - kMargin) / cell).floor() * cell;
  const Eigen::Array2d size = (((box.max() - corner).array() + kMargin) / cell).ceil();
  if (size.prod() > kMostCells)
    reject("a storey of {:.0f} by {:.0f} m has too many cells of {} m", box.sizes().x(), box.sizes().y(),
           cell);
  values = {static_cast<int>(size.x()), static_cast<int>(size.y())};
}

void mark_seen_through(const UprightScan& scan, const Storey& storey, float lowest, float highest,
                       FloorGrid& grid) {
  constexpr int kLeastRays = 3;  // One or two may be stray readings.
  constexpr size_t kBatch = 32;
  const cv::Mat counts = as_mat(grid.values);
  const auto pixel_of = [&](const Point2& place) {
    return cv::Point(grid.cell_at(place).x(), grid.cell_at(place).y());
  };
  for (size_t first = 0; first < storey.viewpoints.size(); first += kBatch) {
    for (const auto& rays : parallel_map(std::min(kBatch, storey.viewpoints.size() - first), [&](size_t i) {
           return rays_between(scan, storey.viewpoints[first + i], lowest, highest);
         })) {
      for (const auto& [from, to] : rays) {
        cv::LineIterator line(counts, pixel_of(from), pixel_of(to));
        for (int i = 0; i < line.count; ++i, ++line) **line = std::min(**line + 1, kLeastRays);
      }
    }
  }
  for (uint8_t& count : grid.values.pixels) count /= kLeastRays;
}

}  // namespace reconstruct
