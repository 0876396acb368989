#pragma once

#include "maps/floor_grid.h"

namespace reconstruct {

using Line2 = Eigen::ParametrizedLine<double, 2>;

/// Walls are looked at in strips of this width.
inline constexpr double kStrip = 0.05;

inline Point2 left_of(const Point2& way) { return {-way.y(), way.x()}; }

/// The face of a wall, with the room on its left. It runs on over doors and windows, and behind furniture.
struct WallLine {
  Line2 line;                 ///< From its first end.
  std::vector<bool> is_seen;  ///< For each strip.

  double length() const { return kStrip * is_seen.size(); }
};

/// The measured points of a storey that face sideways.
SurfacePoints standing_points(const UprightScan& scan, const Storey& storey);

/// The line through weighted places (x, y, weight), which runs the way of `guess`. Over a short stretch, it
/// keeps that way.
Line2 fit_line(const std::vector<Eigen::Vector3d>& places, const Line2& guess);

/// A wall is what stands upright and was never seen past, as furniture is. `seen` marks where rays went. The
/// longest come first.
std::vector<WallLine> find_wall_lines(const SurfacePoints& standing, float floor, const FloorGrid& seen);

}  // namespace reconstruct
