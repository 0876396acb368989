#pragma once

#include "maps/upright_scan.h"

namespace reconstruct {

using Point2 = Eigen::Vector2d;

inline Point2 from_above(const Eigen::Vector3f& point) { return point.head<2>().cast<double>(); }

/// A byte for each square of a storey. Its rows ascend in y.
struct FloorGrid {
  /// Throws InputError if the storey has too many cells.
  FloorGrid(const Storey& storey, double side);

  Eigen::Array2i cell_at(const Point2& place) const {
    return ((place - corner) / cell).array().floor().cast<int>();
  }
  bool has(const Eigen::Array2i& at) const {
    return at.minCoeff() >= 0 && at.x() < values.width && at.y() < values.height;
  }
  /// 0 outside.
  uint8_t operator()(const Point2& place) const {
    const Eigen::Array2i at = cell_at(place);
    return has(at) ? values.row(at.y())[at.x()] : 0;
  }
  Eigen::AlignedBox2d extent() const { return {corner, corner + cell * Point2(values.width, values.height)}; }

  Point2 corner;
  double cell;
  Image<uint8_t> values;
};

/// Gives 1 to the cells that the sensor's rays crossed between two heights, and 0 to the others.
void mark_seen_through(const UprightScan& scan, const Storey& storey, float lowest, float highest,
                       FloorGrid& grid);

}  // namespace reconstruct
