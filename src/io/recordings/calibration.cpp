#include "io/recordings/calibration.h"

#include <nlohmann/json.hpp>

#include "core/error.h"
#include "core/limits.h"
#include "io/table.h"

namespace reconstruct {
namespace {

Calibration from_text(const fs::path& file) {
  Table table(file);
  table.drop_heading();
  const std::vector<double> values = table.all_numbers();
  const size_t side = values.size() == 9 ? 3 : 4;
  if (values.size() == side * side && values[side] == 0 && values[2 * side] == 0 &&
      values[2 * side + 2] == 1) {
    return {pinhole(values[0], values[side + 1], values[2], values[side + 2])};
  }
  if (values.size() == 4) return {pinhole(values)};
  if ((values.size() == 8 || values.size() == 9) && values[1] != 0)
    return {pinhole(values), rational_lens(std::span(values).subspan(4))};
  reject_file(file,
              "expected a camera matrix with rows fx 0 cx, 0 fy cy and 0 0 1, or one row of fx fy cx cy");
}

Calibration from_json(const nlohmann::json& root) {
  const nlohmann::json& json = root.contains("camera") ? root.at("camera") : root;
  const auto number = [&](const char* key, const char* other_key) {
    return json.value(key, json.value(other_key, 0.0));
  };
  Calibration calibration;
  if (json.contains("fx")) {
    calibration.camera =
        pinhole(json.at("fx"), json.at("fy"), json.contains("ppx") ? json.at("ppx") : json.at("cx"),
                json.contains("ppy") ? json.at("ppy") : json.at("cy"));
  } else {
    const Numbers matrix = json.at("intrinsic_matrix");
    if (matrix.size() != 9 || matrix[2] != 0 || matrix[5] != 0)
      reject("intrinsic_matrix must be nine numbers by columns: fx 0 0 0 fy 0 cx cy 1");
    calibration.camera = pinhole(matrix[0], matrix[4], matrix[6], matrix[7]);
  }
  calibration.camera.width = std::clamp<double>(number("width", "w"), 0, limits::kImageSide);
  calibration.camera.height = std::clamp<double>(number("height", "h"), 0, limits::kImageSide);
  for (const char* key : {"distortion", "distortion_coefficients", "coeffs"}) {
    if (json.contains(key)) calibration.lens = rational_lens(json.at(key).get<Numbers>());
  }
  // RealSense's own tools give metres per unit instead.
  const double scale = number("depth_scale", "scale");
  calibration.depth_scale = scale > 0 && scale < 1 ? 1 / scale : scale;
  return calibration;
}

}  // namespace

void set_camera(Dataset& dataset, const Camera& camera, std::string source) {
  dataset.rig.depth = camera;
  dataset.camera_source = std::move(source);
}

Calibration read_calibration(const fs::path& file) {
  if (lower_case(file.extension()) != ".json") return from_text(file);
  const std::string text = read_text(file);
  try {
    return from_json(nlohmann::json::parse(text, nullptr, true, true));
  } catch (const std::exception& error) {
    const std::string_view cause = error.what();
    reject_file(file, "{:.200}", cause.starts_with('[') ? cause.substr(cause.find(' ') + 1) : cause);
  }
}

void apply_calibration(const fs::path& file, Dataset& dataset) {
  if (file.empty()) return;
  const Calibration calibration = read_calibration(file);
  set_camera(dataset, calibration.camera, file);
  dataset.rig.depth_lens = calibration.lens;
  if (calibration.depth_scale > 0) dataset.rig.depth_scale = calibration.depth_scale;
}

}  // namespace reconstruct
