#include "maps/plan/room_labels.h"

#include <opencv2/core.hpp>
#include <opencv2/imgproc/detail/gcgraph.hpp>

namespace reconstruct {
namespace {

// Costs, in square metres of seen floor that are left out. With these, a room reaches over 2 m of unseen
// floor to a wall, and takes in a niche that is up to twice as wide as it is deep.
constexpr double kUnseenFloor = 0.15;   // For each m².
constexpr double kOpenOutline = 0.3;    // For each metre on no wall,
constexpr double kProlongedWall = 0.2;  // on the line of a wall beyond its end,
constexpr double kInferredWall = 0.05;  // and on a gap in a wall.
constexpr double kBehindWall = 0.3;     // For each metre of seen wall that a cell lies behind.

/// The shares of a border that lie within its wall, and on what was seen of that.
std::pair<double, double> shares_on_wall(const CellComplex::Border& border,
                                         const std::vector<WallLine>& walls) {
  if (border.wall < 0) return {0, 0};
  const auto& [line, is_seen] = walls[border.wall];
  const int count = (border.end - border.start).norm() / kStrip + 1;
  const ptrdiff_t last = std::ssize(is_seen) - 1;
  std::pair<double, double> shares;
  for (int i = 0; i < count; ++i) {
    const Point2 place = border.start + (i + 0.5) / count * (border.end - border.start);
    const ptrdiff_t strip = std::floor(line.direction().dot(place - line.origin()) / kStrip);
    // The model rounds a corner off over about two strips.
    if (strip < -2 || strip > last + 2) continue;
    shares.first += 1.0 / count;
    if (is_seen[std::clamp<ptrdiff_t>(strip, 0, last)]) shares.second += 1.0 / count;
  }
  return shares;
}

/// By places on the way from the middle of a cell to its sides.
double share_seen(const std::vector<Point2>& cell, const FloorGrid& seen) {
  Point2 middle = Point2::Zero();
  for (const Point2& corner : cell) middle += corner / cell.size();
  double sum = 0;
  for (size_t k = 0; k < cell.size(); ++k) {
    const Point2 side = (cell[k] + cell[(k + 1) % cell.size()]) / 2;
    sum +=
        seen((middle + 2 * cell[k]) / 3) + seen((middle + 2 * side) / 3) + seen((2 * middle + cell[k]) / 3);
  }
  return sum / (3 * cell.size());
}

std::vector<bool> indoor_cells(const CellComplex& complex, const std::vector<WallLine>& walls,
                               const FloorGrid& seen) {
  cv::detail::GCGraph<double> graph(complex.cells.size(), 2 * complex.borders.size());
  Eigen::AlignedBox2d inner = seen.extent();
  inner = {inner.min().array() + seen.cell, inner.max().array() - seen.cell};
  for (const std::vector<Point2>& cell : complex.cells) {
    const double area = polygon_area(cell);
    const double part = share_seen(cell, seen);
    // An outline can only be closed within the complex.
    const auto open_corners =
        std::ranges::count_if(cell, [&](const Point2& corner) { return !inner.contains(corner); });
    graph.addTermWeights(graph.addVtx(), part * area, kUnseenFloor * (1 - part) * area + open_corners);
  }
  for (const CellComplex::Border& border : complex.borders) {
    const double length = (border.end - border.start).norm();
    const auto [within, on_seen] = shares_on_wall(border, walls);
    const double forwards =
        border.wall < 0 ? kOpenOutline : kProlongedWall * (1 - within) + kInferredWall * (within - on_seen);
    graph.addEdges(border.left, border.right, length * std::max(forwards, 0.0), length * kOpenOutline);
    graph.addTermWeights(border.right, 0, kBehindWall * on_seen * length);
  }
  graph.maxFlow();
  std::vector<bool> is_indoors(complex.cells.size());
  for (size_t i = 0; i < is_indoors.size(); ++i) is_indoors[i] = graph.inSourceSegment(i);
  return is_indoors;
}

}  // namespace

std::vector<std::vector<Wall>> room_borders(const CellComplex& complex, const std::vector<WallLine>& walls,
                                            const FloorGrid& seen) {
  const std::vector<bool> is_indoors = indoor_cells(complex, walls, seen);
  std::vector<std::vector<int>> neighbours(is_indoors.size());
  for (const CellComplex::Border& border : complex.borders) {
    if (!is_indoors[border.left] || !is_indoors[border.right] || shares_on_wall(border, walls).first > 0.5)
      continue;
    neighbours[border.left].push_back(border.right);
    neighbours[border.right].push_back(border.left);
  }
  std::vector<int> rooms(is_indoors.size(), -1);
  std::vector<std::vector<Wall>> borders;
  for (int seed = 0; seed < std::ssize(rooms); ++seed) {
    if (!is_indoors[seed] || rooms[seed] >= 0) continue;
    for (std::vector waiting{seed}; !waiting.empty();) {
      const int cell = waiting.back();
      waiting.pop_back();
      if (std::exchange(rooms[cell], std::ssize(borders)) < 0)
        waiting.insert(waiting.end(), neighbours[cell].begin(), neighbours[cell].end());
    }
    borders.emplace_back();
  }
  for (const CellComplex::Border& border : complex.borders) {
    const auto& [start, end, left, right, wall] = border;
    if (rooms[left] == rooms[right]) continue;
    const bool is_within = shares_on_wall(border, walls).first > 0.5;
    if (rooms[left] >= 0) borders[rooms[left]].push_back({start, end, wall >= 0, is_within});
    if (rooms[right] >= 0) borders[rooms[right]].push_back({end, start, wall >= 0, is_within});
  }
  return borders;
}

}  // namespace reconstruct
