#include "maps/plan/floor_plan.h"

#include "core/parallel.h"
#include "core/statistics.h"
#include "maps/plan/outline.h"
#include "maps/plan/room_labels.h"

namespace reconstruct {
namespace {

SurfacePoints points_about(const Room& room, const SurfacePoints& all) {
  const Eigen::AlignedBox2d extent = room.extent();
  SurfacePoints near;
  std::ranges::copy_if(all, std::back_inserter(near), [&](const SurfacePoint& point) {
    return extent.squaredExteriorDistance(from_above(point.position)) < kSquare * kSquare;
  });
  return near;
}

/// A ceiling is level, faces down from above the doors, and has next to nothing of the room above it.
void measure_heights(const UprightScan& scan, const Storey& storey, Room& room) {
  constexpr double kLowestCeiling = 1.9;
  constexpr double kLeastCeiling = 0.5;  // m²
  std::vector<float> all;
  std::vector<float> floors;
  std::vector<float> ceilings;
  for (const auto& [position, normal, triangle] : spread(points_about(room, scan.points), 50000)) {
    if (!storey.holds(position.z()) || scan.model.is_filled(triangle)) continue;
    const double clearance = room.clearance_at(from_above(position));
    if (clearance > -kStrip) all.push_back(position.z());
    if (clearance < kStrip) continue;
    if (faces_up(normal) && position.z() < storey.floor + 2 * kStrip) floors.push_back(position.z());
    if (faces_up(-normal) && position.z() > storey.floor + kLowestCeiling) ceilings.push_back(position.z());
  }
  room.floor = floors.empty() ? storey.floor : median(floors);
  const double least =
      kLeastCeiling / room.area() * all.size() / 6;  // A room has about six times its area of surface.
  if (ceilings.size() > least && quantile(all, 0.9) < median(ceilings) + 2 * kStrip)
    room.ceiling = median(ceilings) - room.floor;
}

/// A room has space to stand in, and walls. If the camera was never in it, they must enclose most of it.
bool is_room(const Room& room, const UprightScan& scan, const Storey& storey) {
  constexpr double kLeastWidth = 0.6;
  double around = 0;
  Point2 facing = Point2::Zero();
  double seen = 0;
  for (const Wall& wall : room.walls) {
    around += wall.length();
    seen += wall.seen_share() * wall.length();
    facing += wall.seen_share() * wall.length() * wall.inwards();
  }
  const bool was_entered = std::ranges::any_of(storey.viewpoints, [&](int frame) {
    return room.clearance_at(scan.poses[frame].world_from_camera.translation().head<2>()) > 0;
  });
  // The walls of one corner alone would all face one way.
  return room.area() > std::max(1.0, kLeastWidth * around / 2) &&
         seen > (was_entered ? 1.0 / 3 : 2.0 / 3) * around && facing.norm() < 0.6 * seen;
}

}  // namespace

double Wall::seen_share() const {
  std::vector<WallSpan> spans = seen;
  spans.insert(spans.end(), openings.begin(), openings.end());
  std::ranges::sort(spans, {}, &WallSpan::from);
  double sum = 0;
  for (double reached = 0; const auto& [from, to] : spans) {
    sum += std::max(to - std::max(from, reached), 0.0);
    reached = std::max(reached, to);
  }
  return std::min(share(sum, length()), 1.0);
}

double Room::area() const {
  return polygon_area(map_in_turn(walls.size(), [&](size_t i) { return walls[i].start; }));
}

double Room::clearance_at(const Point2& place) const {
  double nearest = INFINITY;
  bool is_inside = false;
  for (const Wall& wall : walls) {
    const Point2 side = wall.end - wall.start;
    const Point2 offset = place - wall.start;
    nearest = std::min(
        nearest, (offset - std::clamp(offset.dot(side) / side.squaredNorm(), 0.0, 1.0) * side).squaredNorm());
    if ((wall.start.y() > place.y()) != (wall.end.y() > place.y()) &&
        offset.x() < side.x() * offset.y() / side.y())
      is_inside = !is_inside;
  }
  return (is_inside ? 1 : -1) * std::sqrt(nearest);
}

Eigen::AlignedBox2d Room::extent() const {
  Eigen::AlignedBox2d box;
  for (const Wall& wall : walls) box.extend(wall.start);
  return box;
}

std::vector<StoreyPlan> find_rooms(const UprightScan& scan, const std::vector<Storey>& storeys) {
  constexpr double kLargestStorey = 5e4;  // m², of the box around it. That bounds the time and the memory.
  std::vector<StoreyPlan> plans;
  for (const Storey& storey : storeys) {
    if (storey.extent.volume() > kLargestStorey) continue;
    FloorGrid seen(storey, kStrip / 2);
    mark_seen_through(scan, storey, storey.floor, storey.top, seen);
    const SurfacePoints standing = standing_points(scan, storey);
    const std::vector<WallLine> walls = find_wall_lines(standing, storey.floor, seen);
    StoreyPlan plan{storey};
    for (std::vector<Wall>& borders : room_borders(CellComplex(seen.extent(), walls), walls, seen)) {
      Room room{simple_outline(std::move(borders))};
      if (room.area() <= 0) continue;
      fit_outline(points_about(room, standing), room.walls);
      if (!is_room(room, scan, storey)) continue;
      measure_heights(scan, storey, room);
      plan.rooms.push_back(std::move(room));
    }
    std::ranges::stable_sort(plan.rooms, std::greater<>(), &Room::area);
    if (!plan.rooms.empty()) plans.push_back(std::move(plan));
  }
  return plans;
}

}  // namespace reconstruct
