#pragma once

#include "maps/plan/wall_lines.h"

namespace reconstruct {

/// The side of the squares that a storey is first cut into. Where no wall was seen, a room ends along those.
inline constexpr double kSquare = 0.5;

/// A storey, cut into convex cells by the lines of its walls.
struct CellComplex {
  CellComplex(const Eigen::AlignedBox2d& extent, const std::vector<WallLine>& walls);

  /// Where two cells meet.
  struct Border {
    Point2 start;
    Point2 end;
    int left = 0;
    int right = 0;
    int wall = -1;  ///< On whose line it lies, and the way of which it runs.
  };

  std::vector<std::vector<Point2>> cells;  ///< Anticlockwise.
  std::vector<Border> borders;
};

/// Positive for corners in anticlockwise order.
double polygon_area(const std::vector<Point2>& corners);

}  // namespace reconstruct
