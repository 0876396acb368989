#include "maps/plan/outline.h"

#include "core/statistics.h"
#include "maps/plan/cell_complex.h"

namespace reconstruct {
namespace {

constexpr double kShortestWall = 0.25;

Line2 line_of(const Wall& wall) { return {wall.start, wall.along()}; }

/// Where two lines meet, if they do so clearly and within `reach` of a place.
std::optional<Point2> meeting_near(const Line2& first, const Line2& second, const Point2& place,
                                   double reach) {
  const double sine = left_of(first.direction()).dot(second.direction());
  if (std::abs(sine) < std::sin(10 * kDegree)) return std::nullopt;
  const Point2 meeting =
      first.pointAt(left_of(second.origin() - first.origin()).dot(second.direction()) / sine);
  return (meeting - place).norm() < reach ? std::optional(meeting) : std::nullopt;
}

std::vector<Wall> outermost_loop(std::vector<Wall> borders) {
  Room best;
  while (!borders.empty()) {
    Room loop{{borders.back()}};
    borders.pop_back();
    while (!borders.empty()) {
      const auto gap_to = [&](const Wall& wall) { return (wall.start - loop.walls.back().end).norm(); };
      const auto next = std::ranges::min_element(borders, {}, gap_to);
      if (gap_to(loop.walls.front()) <= gap_to(*next)) break;
      loop.walls.push_back(*next);
      borders.erase(next);
    }
    if (loop.area() > best.area()) best = std::move(loop);
  }
  return best.walls;
}

/// Joins the first two walls if they are nearly one line. Where the scan only ends, that may be rougher.
bool join_first(std::vector<Wall>& walls) {
  const Wall& first = walls[0];
  const Wall& second = walls[1];
  const Wall& longer = first.length() > second.length() ? first : second;
  const Wall both{first.start, second.end, longer.is_found, longer.is_between_ends};
  const double slack = first.is_found || second.is_found ? kStrip : kSquare;
  const bool is_alike =
      first.is_found == second.is_found || std::min(first.length(), second.length()) < kSquare;
  if (!is_alike || line_of(both).distance(first.end) > slack) return false;
  walls.erase(walls.begin());
  walls.front() = both;
  return true;
}

/// Removes the first wall if it is short: by letting its neighbours meet, or else together with the shorter
/// of them.
bool drop_first(std::vector<Wall>& walls) {
  const Wall own = walls.front();
  Wall& before = walls.back();
  Wall& after = walls[1];
  if (own.length() > kShortestWall) return false;
  if (const auto corner = meeting_near(line_of(before), line_of(after), own.start, 2 * kShortestWall)) {
    before.end = after.start = *corner;
  } else if (before.along().dot(after.along()) < 0 && before.inwards().dot(own.along()) < 0 &&
             std::min(before.length(), after.length()) > kShortestWall) {
    return false;  // It is the end of a partition.
  } else if (before.length() > after.length()) {
    after.start = before.end;
    const Point2 foot = line_of(before).projection(after.end);
    before.end = walls[2].start =
        meeting_near(line_of(before), line_of(walls[2]), foot, 2 * kShortestWall).value_or(foot);
    walls.erase(walls.begin() + 1);
  } else {
    const Point2 foot = line_of(after).projection(before.start);
    Wall& earlier = walls.end()[-2];
    earlier.end = after.start =
        meeting_near(line_of(earlier), line_of(after), foot, 2 * kShortestWall).value_or(foot);
    walls.pop_back();
  }
  walls.erase(walls.begin());
  return true;
}

/// The points that face the room from within two strips of a wall.
std::vector<Point2> places_on(const Wall& wall, const SurfacePoints& standing) {
  std::vector<Point2> places;
  const Point2 along = wall.along();
  const double length = wall.length();
  for (const SurfacePoint& point : standing) {
    const Point2 offset = from_above(point.position) - wall.start;
    if (along.dot(offset) > 0 && along.dot(offset) < length &&
        std::abs(left_of(along).dot(offset)) < 2 * kStrip &&
        left_of(along).dot(from_above(point.normal)) > std::cos(30 * kDegree))
      places.push_back(from_above(point.position));
  }
  return places;
}

/// By ever narrower bands about the median, which leave out what hangs on the wall.
Line2 robust_line(const std::vector<Point2>& places, Line2 line) {
  for (const double band : {kStrip, kStrip / 2, kStrip / 4, kStrip / 4}) {
    const auto height_of = [&](const Point2& place) {
      return left_of(line.direction()).dot(place - line.origin());
    };
    std::vector<double> heights(places.size());
    std::ranges::transform(places, heights.begin(), height_of);
    const double middle = median(heights);
    std::vector<Eigen::Vector3d> near;
    for (const Point2& place : places) {
      if (std::abs(height_of(place) - middle) < band) near.emplace_back(place.homogeneous());
    }
    line = fit_line(near, line);
  }
  return line;
}

std::vector<WallSpan> spans_of(const std::vector<Point2>& places, const Wall& wall) {
  constexpr double kLeastGap = 3 * kStrip;
  std::vector<double> distances(places.size());
  std::ranges::transform(places, distances.begin(),
                         [&](const Point2& place) { return wall.along().dot(place - wall.start); });
  std::ranges::sort(distances);
  std::vector<WallSpan> spans;
  for (const double distance : distances) {
    if (spans.empty() || distance > spans.back().to + kLeastGap)
      spans.push_back({distance < kLeastGap ? 0 : distance});
    spans.back().to = distance > wall.length() - kLeastGap ? wall.length() : distance;
  }
  std::erase_if(spans, [](const WallSpan& span) { return span.to - span.from < kStrip; });
  return spans;
}

}  // namespace

std::vector<Wall> simple_outline(std::vector<Wall> borders) {
  std::vector<Wall> walls = outermost_loop(std::move(borders));
  const auto go_round = [&](const auto& change) {
    bool has_changed = false;
    for (size_t left = walls.size(); left > 0 && walls.size() > 4; --left) {
      has_changed = change(walls) || has_changed;
      std::rotate(walls.begin(), walls.begin() + 1, walls.end());
    }
    return has_changed;
  };
  while (go_round(join_first) || go_round(drop_first)) {
  }
  return walls;
}

void fit_outline(const SurfacePoints& standing, std::vector<Wall>& walls) {
  std::vector<std::vector<Point2>> places;
  std::vector<Line2> lines;
  for (const Wall& wall : walls) {
    places.push_back(wall.is_found ? places_on(wall, standing) : std::vector<Point2>());
    lines.push_back(robust_line(places.back(), line_of(wall)));
  }
  for (size_t i = 0, before = walls.size() - 1; i < walls.size(); before = i++) {
    const Point2 between =
        (lines[before].projection(walls[i].start) + lines[i].projection(walls[i].start)) / 2;
    walls[before].end = walls[i].start =
        meeting_near(lines[before], lines[i], between, kShortestWall).value_or(between);
  }
  for (size_t i = 0; i < walls.size(); ++i) {
    walls[i].seen = spans_of(places[i], walls[i]);
    walls[i].is_found = walls[i].is_between_ends || !walls[i].seen.empty();
  }
}

}  // namespace reconstruct
