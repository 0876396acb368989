#include "io/recordings/cameras/calibration.h"

#include "core/error.h"
#include "io/byte_reader.h"
#include "io/table.h"

namespace reconstruct {
namespace {

using Keys = std::initializer_list<std::string_view>;

Calibration calibration_in_table(Table& table) {
  constexpr size_t kMinTerms = 4;
  const bool named = table.select_columns({"fx", "fy", "cx ppx", "cy ppy", "k1", "k2", "p1", "p2", "k3"}) ||
                     table.select_columns({"fx", "fy", "cx ppx", "cy ppy", "k1", "k2", "p1", "p2"}) ||
                     table.select_columns({"fx", "fy", "cx ppx", "cy ppy"});
  if (!named) table.drop_heading();
  const std::vector<double> values = table.all_numbers();
  if (const std::optional<Camera> camera = camera_from_matrix(values)) return {*camera};
  if (values.size() == 4) return {pinhole(values)};
  if (values.size() >= 4 + kMinTerms && values.size() <= 12 && values[1] != 0)
    return {pinhole(values), rational_lens(std::span(values).subspan(4))};
  reject("expected a camera matrix with rows fx 0 cx, 0 fy cy and 0 0 1, or one row of fx fy cx cy");
}

/// ORB-SLAM writes "Camera.fx" as one key.
std::optional<Document> find_any(const Document& object, Keys keys) {
  for (const std::string_view key : keys) {
    for (const char* prefix : {"", "Camera.", "Camera1.", "RGBD."}) {
      if (std::optional<Document> found = object.find(prefix + std::string(key))) return found;
    }
  }
  return std::nullopt;
}

double number_or_zero(const Document& object, Keys keys) {
  const std::optional<Document> found = find_any(object, keys);
  return found ? found->number() : 0;
}

std::optional<Document> find_matrix(const Document& object) {
  const std::optional<Document> found =
      find_any(object, {"depth_intrinsics", "intrinsic_matrix", "camera_matrix", "cameraMatrix", "K", "cam_K",
                        "intrinsics", "intrinsic", "mtx"});
  return found && (!found->is_object() || found->find("data")) ? found : std::nullopt;
}

/// The objects that state a camera, outermost first.
void list_cameras(const Document& value, std::vector<Document>& cameras) {
  if (find_any(value, {"fx", "fy", "fl_x"}) || find_matrix(value)) {
    cameras.push_back(value);
  } else {
    for (const Document& item : value.items()) list_cameras(item, cameras);
  }
}

Camera camera_in(const Document& object) {
  const auto required = [&](Keys keys) {
    return (find_any(object, keys) ? *find_any(object, keys) : object.at(*keys.begin())).number();
  };
  const std::optional<Document> matrix = find_matrix(object);
  if (!matrix || find_any(object, {"fx"}))
    return pinhole(required({"fx", "fl_x"}), required({"fy", "fl_y"}), required({"cx", "ppx"}),
                   required({"cy", "ppy"}));
  const std::vector<double> values = matrix->numbers();
  const std::optional<Camera> camera = values.size() == 4 ? pinhole(values) : camera_from_matrix(values);
  if (!camera) matrix->reject_value("must be the nine numbers of a camera matrix, or fx, fy, cx, cy");
  return *camera;
}

}  // namespace

void set_camera(Dataset& dataset, const Camera& camera, std::string source) {
  dataset.rig.depth = camera;
  dataset.camera_origin.source = std::move(source);
}

void set_depth_scale(Dataset& dataset, double units_per_metre, ScaleEvidence evidence, std::string source) {
  dataset.rig.depth_scale = units_per_metre;
  dataset.scale_origin.evidence = evidence;
  dataset.scale_origin.source = std::move(source);
}

std::optional<Camera> camera_from_matrix(const std::vector<double>& values) {
  const size_t side = values.size() == 9 ? 3 : 4;
  if (values.size() != side * side) return std::nullopt;
  for (const auto& [down, across] : {std::pair<size_t, size_t>(side, 1), {1, side}}) {
    if (values[down] == 0 && values[2 * down] == 0 && values[2 * down + across] == 0 &&
        values[2 * side + 2] == 1)
      return pinhole(values[0], values[side + 1], values[2 * across], values[down + 2 * across]);
  }
  return std::nullopt;
}

double depth_scale_in(const Document& object) {
  // RealSense's own tools give metres per unit instead.
  const double scale = number_or_zero(
      object, {"depth_scale", "png_depth_scale", "DepthMapFactor", "depth_factor", "depth_units", "scale"});
  return scale > 0 && scale < 1 ? 1 / scale : scale;
}

Lens lens_in(const Document& object, const Document& outer) {
  const Keys model_keys{"distortion_model", "camera_model", "model", "type"};
  const std::optional<Document> named = find_any(find_any(object, model_keys) ? object : outer, model_keys);
  const std::string model = named && named->is_text() ? named->text() : "";
  const std::optional<Document> list =
      find_any(object, {"distortion", "distortion_coefficients", "distortion_coeffs", "coeffs", "dist_coeffs",
                        "distCoeffs", "dist", "D"});
  if (list && (!list->is_object() || list->find("data"))) return named_lens(model, list->numbers());
  const bool is_fisheye = named_lens(model, {0, 0, 0, 0}).model == Lens::Model::kFisheye;
  std::vector<double> terms;
  for (const std::string_view term : split_fields(is_fisheye ? "k1 k2 k3 k4" : "k1 k2 p1 p2 k3 k4 k5 k6"))
    terms.push_back(number_or_zero(list.value_or(object), {term}));
  return named_lens(model, terms);
}

Calibration calibration_in(const Document& object) {
  const Camera camera =
      with_size(camera_in(object), image_side(number_or_zero(object, {"width", "w", "image_width", "cols"})),
                image_side(number_or_zero(object, {"height", "h", "image_height", "rows"})));
  return {camera, lens_in(object, object), depth_scale_in(object)};
}

Calibration read_calibration(const fs::path& file) {
  return naming(file, [&] {
    const std::string ending = lower_case(file.extension());
    const Document root = Document::read(file);
    std::vector<Document> cameras;
    list_cameras(root, cameras);
    if (cameras.empty() && (ending == ".json" || ending == ".yaml" || ending == ".yml" || ending == ".xml"))
      reject("has no camera: neither 'fx' nor 'intrinsic_matrix', 'camera_matrix' or 'K'");
    if (cameras.empty()) {
      Table table(file);
      return calibration_in_table(table);
    }
    const auto of_depth = std::find_if(cameras.begin(), cameras.end(), [](const Document& camera) {
      return contains_any(lower_case(camera.path()), {"depth"});
    });
    Calibration calibration = calibration_in(of_depth == cameras.end() ? cameras.front() : *of_depth);
    if (calibration.depth_scale == 0) calibration.depth_scale = depth_scale_in(root);
    return calibration;
  });
}

void apply_calibration(const fs::path& file, Dataset& dataset) {
  if (file.empty()) return;
  const Calibration calibration = read_calibration(file);
  set_camera(dataset, calibration.camera, file);
  dataset.rig.depth_lens = calibration.lens;
  if (calibration.depth_scale > 0)
    set_depth_scale(dataset, calibration.depth_scale, ScaleEvidence::kStated, file);
}

}  // namespace reconstruct
