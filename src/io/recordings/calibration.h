#pragma once

#include "io/recordings/dataset.h"
#include "sensor/lens.h"

namespace reconstruct {

void set_camera(Dataset& dataset, const Camera& camera, std::string source);

struct Calibration {
  Camera camera;
  Lens lens;
  double depth_scale = 0;  ///< 0 when the file has none.
};

/// Text holds a 3×3 or 4×4 matrix, or one row of fx fy cx cy with perhaps the distortion. JSON is Open3D's or
/// Replica's.
Calibration read_calibration(const fs::path& file);

/// Takes what the file has. An empty path is passed over.
void apply_calibration(const fs::path& file, Dataset& dataset);

}  // namespace reconstruct
