#include "maps/occupancy.h"

#include <opencv2/imgproc.hpp>

#include "core/opencv_view.h"

namespace reconstruct {

FloorGrid occupancy_map(const UprightScan& scan, const Storey& storey, double cell, float lowest,
                        float highest) {
  constexpr double kBodyWidth = 0.3;
  constexpr double kLongestStep = 1;  // Over a longer gap, the way that was taken is not known.
  FloorGrid grid(storey, cell);
  mark_seen_through(scan, storey, storey.floor + lowest, storey.floor + highest, grid);
  for (uint8_t& value : grid.values.pixels) value = value != 0 ? kFree : kUnknown;
  const auto pixel_of = [&](const Point2& place) {
    return cv::Point(grid.cell_at(place).x(), grid.cell_at(place).y());
  };
  const auto camera = [&](size_t i) -> Point2 {
    return scan.poses[storey.frames[i]].world_from_camera.translation().head<2>();
  };
  cv::Mat1b map = as_mat(grid.values);
  cv::Mat1b walked = cv::Mat1b::zeros(map.size());
  for (size_t i = 1; i < storey.frames.size(); ++i) {
    if ((camera(i) - camera(i - 1)).norm() < kLongestStep)
      cv::line(walked, pixel_of(camera(i - 1)), pixel_of(camera(i)), kFree,
               std::max(cvRound(kBodyWidth / cell), 1));
  }
  map.setTo(kFree, walked);
  // Each point stands for a square of surface, which may be wider than a cell.
  const int radius = scan.spacing / cell;
  for (const bool of_floor : {true, false}) {
    for (const SurfacePoint& point : scan.points) {
      const float height = point.position.z() - storey.floor;
      if (!storey.holds(point.position.z()) || height > highest || (height < lowest) != of_floor) continue;
      const cv::Point pixel = pixel_of(from_above(point.position));
      const bool is_filled = scan.model.is_filled(point.triangle);
      // A filled hole frees nothing, but it blocks the way like a black door, unless that was taken.
      if (of_floor ? is_filled || !faces_up(point.normal) : is_filled && walked(pixel) != 0) continue;
      cv::circle(map, pixel, radius, of_floor ? kFree : kOccupied, cv::FILLED);
    }
  }
  return grid;
}

}  // namespace reconstruct
