#include "tools/export/plan/drawing.h"

#include <fmt/format.h>

namespace reconstruct {
namespace {

/// The largest of the usual scales at which an extent fits the sheet.
int scale_for(const Eigen::AlignedBox2d& extent) {
  const double least = 1000 * std::max(extent.sizes().x() / kPlanWidth, extent.sizes().y() / kPlanHeight);
  for (int decade = 1;; decade *= 10) {
    for (const int step : {20, 25, 40, 50, 75, 100, 125, 150}) {
      if (step * decade >= least) return step * decade;
    }
  }
}

/// Text along a wall reads from the bottom or from the right.
double reading_angle(const Wall& wall) {
  const double angle = std::atan2(wall.along().y(), wall.along().x()) / kDegree;
  return angle - 180 * std::round((angle - 10) / 180);
}

void draw_wall(const Wall& wall, Drawing& drawing) {
  const auto draw = [&](LayerNumber layer, double from, double to) {
    if (to - from > 0.01) drawing.strokes.push_back({layer, {wall.at(from), wall.at(to)}});
  };
  const auto draw_between = [&](double from, double to) {
    for (const WallSpan& span : wall.seen) {
      if (span.to <= from || span.from >= to) continue;
      draw(kInferredLayer, from, span.from);
      draw(kWallsLayer, std::max(from, span.from), std::min(to, span.to));
      from = span.to;
    }
    draw(wall.is_found ? kInferredLayer : kNotSeenLayer, from, to);
  };
  const double unit = drawing.millimetre();
  const Point2 outwards = -kLayers[kWallsLayer].width * unit * wall.inwards();
  double reached = 0;
  for (const Opening& opening : wall.openings) {
    draw_between(reached, opening.from);
    reached = std::max(reached, opening.to);
    const Point2 first = wall.at(opening.from);
    const Point2 last = wall.at(opening.to);
    const LayerNumber layer = opening.is_door() ? kDoorsLayer : kWindowsLayer;
    drawing.strokes.push_back({layer, {first, first + outwards, last + outwards, last}});
    if (!opening.is_door()) drawing.strokes.back().points.push_back(first);
    drawing.labels.push_back(
        {layer, fmt::format("{} {:.2f}", opening.is_door() ? "door" : "window", opening.to - opening.from),
         (first + last) / 2 + 2 * unit * wall.inwards(), 2.2, reading_angle(wall)});
  }
  draw_between(reached, wall.length());
}

void draw_dimension(const Wall& wall, Drawing& drawing) {
  const double unit = drawing.millimetre();
  if (!wall.is_found || wall.length() < 9 * unit) return;
  const Point2 offset = 4.5 * unit * wall.inwards();
  const Point2 tick = 0.7 * unit * (wall.along() + wall.inwards());
  drawing.strokes.push_back({kDimensionsLayer, {wall.start + offset, wall.end + offset}});
  for (const Point2& end : {wall.start, wall.end})
    drawing.strokes.push_back({kDimensionsLayer, {end + offset - tick, end + offset + tick}});
  const bool is_short = wall.length() < 26 * unit;
  drawing.labels.push_back({kDimensionsLayer,
                            fmt::format("{:.2f}{}±{:.2f}", wall.length(), is_short ? "" : " ",
                                        std::ceil(100 * wall.tolerance) / 100),
                            (wall.start + wall.end) / 2 + 6.7 * unit * wall.inwards(), is_short ? 1.8 : 2.8,
                            reading_angle(wall)});
}

/// The place that is furthest from the walls, and among those the most central.
Point2 roomiest_place(const Room& room) {
  constexpr int kSteps = 41;
  const Eigen::AlignedBox2d extent = room.extent();
  std::pair<double, Point2> best{-INFINITY, extent.center()};
  for (int i = 0; i < kSteps * kSteps; ++i) {
    const Point2 place =
        extent.min() + extent.sizes().cwiseProduct(Point2(i % kSteps, i / kSteps)) / (kSteps - 1);
    const double score = room.clearance_at(place) - 0.05 * (place - extent.center()).norm();
    if (score > best.first) best = {score, place};
  }
  return best.second;
}

}  // namespace

Drawing::Drawing(const StoreyPlan& plan, int first_room) {
  constexpr double kMargin = 0.2;
  for (const Room& room : plan.rooms) extent.extend(room.extent());
  extent = {extent.min().array() - kMargin, extent.max().array() + kMargin};
  scale = scale_for(extent);
  for (const Room& room : plan.rooms) {
    Stroke outline{kRoomsLayer};
    for (const Wall& wall : room.walls) {
      outline.points.push_back(wall.start);
      draw_wall(wall, *this);
      draw_dimension(wall, *this);
    }
    strokes.push_back(std::move(outline));
    const Point2 middle = roomiest_place(room);
    const Point2 line(0, 4.4 * millimetre());
    const bool is_closed = std::ranges::all_of(room.walls, &Wall::is_found);
    labels.push_back({kNotesLayer, fmt::format("Room {}", first_room++), middle + line, 3.6});
    labels.push_back({kNotesLayer,
                      fmt::format("{:.2f} m²{}", room.area(), is_closed ? "" : " as far as seen"), middle,
                      3});
    labels.push_back({kNotesLayer,
                      room.ceiling ? fmt::format("ceiling {:.2f}", *room.ceiling) : "ceiling not seen",
                      middle - line, 3});
  }
}

}  // namespace reconstruct
