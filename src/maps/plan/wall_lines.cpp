#include "maps/plan/wall_lines.h"

#include <bit>
#include <map>

#include "core/grid.h"
#include "core/parallel.h"
#include "core/point_index.h"

namespace reconstruct {
namespace {

/// The heights at which something was seen: a bit for each decimetre above the floor.
struct Heights {
  uint32_t bits = 0;

  /// A third of a metre holds a direction. A mirror or a window lets rays past a wall, but a wall alone
  /// reaches the ceiling.
  bool is_wall(bool was_seen_past) const {
    return std::popcount(bits) >= 3 &&
           (!was_seen_past || (std::popcount(bits) >= 15 && std::bit_width(bits) > 22));
  }
  bool is_lintel() const { return std::popcount(bits) >= 2 && std::countr_zero(bits) >= 18; }
};

/// The points above one square that face one way.
struct Column {
  Point2 place = Point2::Zero();
  Point2 normal = Point2::Zero();
  double weight = 0;
  Heights heights;
  bool is_taken = false;
};

std::vector<Column> columns_of(const SurfacePoints& standing, float floor) {
  std::map<Cell, Column> sums;
  for (const auto& [position, normal, triangle] : standing) {
    const int octant = std::lround(std::atan2(normal.y(), normal.x()) / (45 * kDegree)) & 7;
    Column& column = sums[{floor_to_int(position.x() / kStrip), floor_to_int(position.y() / kStrip), octant}];
    column.place += from_above(position);
    column.normal += from_above(normal);
    column.weight += 1;
    column.heights.bits |= 1U << std::clamp(floor_to_int(10 * (position.z() - floor)), 0, 31);
  }
  std::vector<Column> columns;
  columns.reserve(sums.size());
  for (const auto& [cell, sum] : sums)
    columns.push_back({sum.place / sum.weight, sum.normal.normalized(), sum.weight, sum.heights});
  std::ranges::stable_sort(columns, std::greater<>(), &Column::weight);
  return columns;
}

class WallFinder {
 public:
  WallFinder(std::vector<Column> columns, const FloorGrid& seen)
      : columns_(std::move(columns)),
        seen_(seen),
        index_(map_in_turn(columns_.size(), [&](size_t i) { return lifted(columns_[i].place); })) {}

  std::vector<WallLine> find() {
    constexpr double kLeastWall = 0.3;
    std::vector<WallLine> walls;
    for (Column& seed : columns_) {
      if (seed.is_taken || !seed.heights.is_wall(seen_(seed.place - kStrip * seed.normal) != 0)) continue;
      const std::vector<Neighbour> near = index_.within(lifted(seed.place), kReach);
      Run run{{Line2(seed.place, -left_of(seed.normal))}};
      for (const double reach : {0.5, 1.5, kReach, kReach}) run = followed(run.line, seed.place, near, reach);
      if (kStrip * std::ranges::count(run.is_seen, true) < kLeastWall) continue;
      for (const int column : run.columns) columns_[column].is_taken = true;
      walls.push_back(run);
    }
    std::ranges::stable_sort(walls, std::greater<>(), &WallLine::length);
    return walls;
  }

 private:
  static constexpr double kReach = 8;  // A longer wall is found in parts.

  struct Run : WallLine {
    std::vector<int> columns;
  };

  struct Strip {
    Heights heights;
    std::vector<int> columns;
  };

  static Eigen::Vector3f lifted(const Point2& place) {
    return Eigen::Vector3d(place.x(), place.y(), 0).cast<float>();
  }

  /// Follows a line both ways from the seed, and fits it to the wall that it meets.
  Run followed(Line2 line, const Point2& seed, const std::vector<Neighbour>& near, double reach) const {
    // The widest door. Where some wall shows, or the place was hidden, a gap may be twice as wide.
    constexpr double kWidestGap = 1.3;
    const Point2 normal = left_of(line.direction());
    const int middle = reach / kStrip;
    line.origin() = line.projection(seed) - (middle + 0.5) * kStrip * line.direction();
    std::vector<Strip> strips(2 * middle + 1);
    for (const Neighbour& neighbour : near) {
      const Column& column = columns_[neighbour.index];
      const size_t strip = floor_to_int(line.direction().dot(column.place - line.origin()) / kStrip);
      if (column.is_taken || strip >= strips.size() || line.distance(column.place) > kStrip ||
          column.normal.dot(normal) < std::cos(30 * kDegree))
        continue;
      strips[strip].heights.bits |= column.heights.bits;
      strips[strip].columns.push_back(neighbour.index);
    }
    const auto was_seen_at = [&](int strip, double ahead) {
      return seen_(line.pointAt((strip + 0.5) * kStrip) + ahead * normal) != 0;
    };
    const auto is_wall = [&](int strip) {
      return strips[strip].heights.is_wall(was_seen_at(strip, -kStrip));
    };
    const auto end_towards = [&](int step) {
      int end = middle;
      double gap = 0;
      for (int strip = middle + step; strip >= 0 && strip <= 2 * middle && gap < kWidestGap; strip += step) {
        gap += strips[strip].columns.empty() && was_seen_at(strip, 2 * kStrip) ? kStrip : kStrip / 2;
        if (is_wall(strip) || strips[strip].heights.is_lintel()) std::tie(end, gap) = std::pair(strip, 0);
      }
      return end;
    };
    Run run;
    std::vector<Eigen::Vector3d> places;
    const int first = end_towards(-1);
    for (int strip = first, last = end_towards(1); strip <= last; ++strip) {
      run.is_seen.push_back(is_wall(strip));
      for (const int i : strips[strip].columns) {
        run.columns.push_back(i);
        if (run.is_seen.back())
          places.emplace_back(columns_[i].place.x(), columns_[i].place.y(), columns_[i].weight);
      }
    }
    run.line = fit_line(places, line);
    run.line.origin() = run.line.projection(line.pointAt(first * kStrip));
    return run;
  }

  std::vector<Column> columns_;
  const FloorGrid& seen_;
  PointIndex index_;
};

}  // namespace

SurfacePoints standing_points(const UprightScan& scan, const Storey& storey) {
  SurfacePoints standing;
  std::ranges::copy_if(scan.points, std::back_inserter(standing), [&](const SurfacePoint& point) {
    return storey.holds(point.position.z()) && std::abs(point.normal.z()) < std::sin(20 * kDegree) &&
           !scan.model.is_filled(point.triangle);
  });
  return standing;
}

Line2 fit_line(const std::vector<Eigen::Vector3d>& places, const Line2& guess) {
  constexpr double kHold = 0.01;  // m²: the guess counts like places that spread by this variance along it
  const Point2 normal = left_of(guess.direction());
  Eigen::Matrix3d moments = Eigen::Matrix3d::Zero();
  for (const Eigen::Vector3d& place : places) {
    const Point2 offset = place.head<2>() - guess.origin();
    const Eigen::Vector3d row(guess.direction().dot(offset), normal.dot(offset), 1);
    moments += place.z() * row * row.transpose();
  }
  if (moments(2, 2) == 0) return guess;
  moments /= moments(2, 2);
  const Point2 mean = moments.col(2).head<2>();
  const double slope = (moments(0, 1) - mean.prod()) / (moments(0, 0) - mean.x() * mean.x() + kHold);
  return {guess.pointAt(mean.x()) + mean.y() * normal, (guess.direction() + slope * normal).normalized()};
}

std::vector<WallLine> find_wall_lines(const SurfacePoints& standing, float floor, const FloorGrid& seen) {
  return WallFinder(columns_of(standing, floor), seen).find();
}

}  // namespace reconstruct
