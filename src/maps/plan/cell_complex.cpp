#include "maps/plan/cell_complex.h"

namespace reconstruct {
namespace {

constexpr double kNegligible = 1e-7;

/// A corner of a cell, and the line that leads from it to the next; −1 on the outside.
struct CellCorner {
  Point2 place;
  int line = -1;
};
using ConvexCell = std::vector<CellCorner>;

/// Cuts those cells in two that a line crosses between two distances from its origin.
void cut_cells(const Line2& line, int number, double from, double to, std::vector<ConvexCell>& cells) {
  const auto height_of = [&](const CellCorner& corner) {
    return left_of(line.direction()).dot(corner.place - line.origin());
  };
  for (size_t i = 0, count = cells.size(); i < count; ++i) {
    const auto [low, high] = std::ranges::minmax(cells[i], {}, height_of);
    if (height_of(low) > -kNegligible || height_of(high) < kNegligible) continue;
    std::array<ConvexCell, 2> halves;
    Eigen::AlignedBox1d chord;
    for (size_t k = 0; k < cells[i].size(); ++k) {
      const CellCorner& own = cells[i][k];
      const CellCorner& next = cells[i][(k + 1) % cells[i].size()];
      const int side = height_of(own) > 0 ? 1 : 0;
      halves[side].push_back(own);
      if ((height_of(next) > 0 ? 1 : 0) == side) continue;
      const Point2 crossing =
          own.place + height_of(own) / (height_of(own) - height_of(next)) * (next.place - own.place);
      halves[side].push_back({crossing, number});
      halves[1 - side].push_back({crossing, own.line});
      chord.extend(line.direction().transpose() * (crossing - line.origin()));
    }
    if (chord.max()[0] < from || chord.min()[0] > to) continue;
    cells[i] = std::move(halves[0]);
    cells.push_back(std::move(halves[1]));
  }
}

}  // namespace

CellComplex::CellComplex(const Eigen::AlignedBox2d& extent, const std::vector<WallLine>& walls) {
  constexpr double kOverrun = 1.5;  // A wall may run on so far behind furniture, to its corner.
  std::vector<Line2> lines(walls.size());
  std::ranges::transform(walls, lines.begin(), &WallLine::line);
  std::vector<ConvexCell> pieces(1);
  for (const int corner : {0, 1, 3, 2})
    pieces[0].push_back({extent.corner(static_cast<Eigen::AlignedBox2d::CornerType>(corner))});
  for (const int axis : {0, 1}) {
    for (int step = 1; step * kSquare < extent.sizes()[axis]; ++step) {
      lines.emplace_back(extent.min() + step * kSquare * Point2::Unit(axis), Point2::Unit(1 - axis));
      cut_cells(lines.back(), std::ssize(lines) - 1, -INFINITY, INFINITY, pieces);
    }
  }
  for (int i = 0; i < std::ssize(walls); ++i)
    cut_cells(lines[i], i, -kOverrun, walls[i].length() + kOverrun, pieces);

  // For each line, the sides of the cells on its left and on its right: from, to, and the cell.
  std::vector<std::array<std::vector<std::tuple<double, double, int>>, 2>> sides(lines.size());
  for (const ConvexCell& piece : pieces) {
    cells.emplace_back();
    for (size_t k = 0; const auto& [place, line] : piece) {
      cells.back().push_back(place);
      const Point2& next = piece[++k % piece.size()].place;
      if (line < 0) continue;
      const double from = lines[line].direction().dot(place - lines[line].origin());
      const double to = lines[line].direction().dot(next - lines[line].origin());
      sides[line][from < to ? 0 : 1].emplace_back(std::min(from, to), std::max(from, to), cells.size() - 1);
    }
  }
  for (int line = 0; auto& [lefts, rights] : sides) {
    std::ranges::sort(lefts);
    std::ranges::sort(rights);
    for (auto left = lefts.begin(), right = rights.begin(); left != lefts.end() && right != rights.end();) {
      const double from = std::max(std::get<0>(*left), std::get<0>(*right));
      const double to = std::min(std::get<1>(*left), std::get<1>(*right));
      if (to - from > kNegligible)
        borders.push_back({lines[line].pointAt(from), lines[line].pointAt(to), std::get<2>(*left),
                           std::get<2>(*right), line < std::ssize(walls) ? line : -1});
      ++(std::get<1>(*left) < std::get<1>(*right) ? left : right);
    }
    ++line;
  }
}

double polygon_area(const std::vector<Point2>& corners) {
  double area = 0;
  for (size_t i = 0; i < corners.size(); ++i)
    area += left_of(corners[i]).dot(corners[(i + 1) % corners.size()]) / 2;
  return area;
}

}  // namespace reconstruct
