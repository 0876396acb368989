#pragma once

#include "io/document.h"
#include "io/recordings/dataset.h"
#include "sensor/lens.h"

namespace reconstruct {

void set_camera(Dataset& dataset, const Camera& camera, std::string source);
void set_depth_scale(Dataset& dataset, double units_per_metre, ScaleEvidence evidence,
                     std::string source = "the layout");

/// From a 3×3 or 4×4 matrix, by rows or by columns; nothing when the numbers are no camera matrix.
std::optional<Camera> camera_from_matrix(const std::vector<double>& values);

struct Calibration {
  Camera camera;
  Lens lens;
  double depth_scale = 0;  ///< 0 when the file has none.
};

/// From the keys of one object. The scale is 0 when it has none.
Calibration calibration_in(const Document& object);
/// The name of the model may stand in `outer` instead.
Lens lens_in(const Document& object, const Document& outer);
double depth_scale_in(const Document& object);

/// Reads a camera from a file. Plain text holds a 3×3 or 4×4 matrix, or one row of fx fy cx cy with perhaps
/// the distortion. JSON, YAML and lines of `key = value` may use the keys of Open3D, RealSense, ROS, Kalibr,
/// ORB-SLAM or OpenCV. If the file has several cameras, that of depth is taken.
Calibration read_calibration(const fs::path& file);

/// Takes what the file has. An empty path is passed over.
void apply_calibration(const fs::path& file, Dataset& dataset);

/// Takes the likeliest camera file of a folder that passes a test, if any does.
bool apply_camera_that(const std::function<bool(const Camera&)>& suits, const fs::path& folder,
                       Dataset& dataset);

/// Unless the dataset has a camera, looks for one in every small file of the folder. Unless it has a stated
/// depth scale, takes that of a config.json.
void find_calibration(const fs::path& folder, Dataset& dataset);

}  // namespace reconstruct
