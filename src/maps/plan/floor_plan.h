#pragma once

#include "maps/floor_grid.h"

namespace reconstruct {

/// A stretch of a wall, by the distances from its first corner.
struct WallSpan {
  double from = 0;
  double to = 0;
};

struct Opening : WallSpan {
  double bottom = 0;          ///< Above the floor. It is 0 for a door.
  std::optional<double> top;  ///< Unless it was not seen.

  bool is_door() const { return bottom == 0; }
};

/// One side of a room, which lies on its left.
struct Wall {
  Point2 start;
  Point2 end;
  bool is_found = false;         ///< Otherwise the scan only ends here.
  bool is_between_ends = false;  ///< Of one wall's line, so that it is found even if all of it is a doorway.
  std::vector<WallSpan> seen;    ///< The rest of a wall that was found is inferred.
  double sigma = 0;              ///< Of its place, across it.
  double tolerance = 0;          ///< Of its length: two standard deviations.
  std::vector<Opening> openings;

  double length() const { return (end - start).norm(); }
  Point2 along() const { return (end - start).normalized(); }
  Point2 inwards() const { return {-along().y(), along().x()}; }
  Point2 at(double distance) const { return start + distance * along(); }
  /// Of its length, with the openings.
  double seen_share() const;
};

struct Room {
  std::vector<Wall> walls;  ///< Anticlockwise.
  double floor = 0;
  std::optional<double> ceiling;  ///< Above the floor, if it was seen.

  double area() const;
  /// To the nearest wall; negative outside.
  double clearance_at(const Point2& place) const;
  Eigen::AlignedBox2d extent() const;
};

struct StoreyPlan {
  Storey storey;
  std::vector<Room> rooms;  ///< The largest first.
};

/// The storeys that have rooms, from the lowest. Their walls have no openings and no tolerances yet.
std::vector<StoreyPlan> find_rooms(const UprightScan& scan, const std::vector<Storey>& storeys);

/// Compares the frames with each wall, for its doors and windows, and for how far they disagree on its place.
/// `pose_sigmas` has the standard deviation of each frame's position, or is empty.
void survey_walls(const UprightScan& scan, const std::vector<double>& pose_sigmas, StoreyPlan& plan);

}  // namespace reconstruct
