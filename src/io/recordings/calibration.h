#pragma once

#include <span>

#include "io/recordings/dataset.h"

namespace reconstruct {

/// From fx, fy, cx, cy. The size is left at 0.
Camera pinhole(std::span<const double> values);
inline Camera pinhole(double fx, double fy, double cx, double cy) {
  return pinhole(std::array{fx, fy, cx, cy});
}

void set_camera(Dataset& dataset, const Camera& camera, std::string source);

/// From k1, k2, p1, p2 and perhaps k3.
Distortion distortion_from(std::span<const double> values);

struct Calibration {
  Camera camera;
  Distortion distortion{};
  double depth_scale = 0;  ///< 0 when the file has none.
};

/// Text holds a 3×3 or 4×4 matrix, or one row of fx fy cx cy with perhaps the distortion. JSON is Open3D's or
/// Replica's.
Calibration read_calibration(const fs::path& file);

/// Takes what the file has. An empty path is passed over.
void apply_calibration(const fs::path& file, Dataset& dataset);

}  // namespace reconstruct
