#include "io/recordings/stereo/stereo_calibration.h"

#include "core/error.h"
#include "io/byte_reader.h"
#include "io/recordings/cameras/calibration.h"
#include "io/recordings/listing/choice.h"
#include "io/results/trajectory_file.h"

namespace reconstruct {
namespace {

using Documents = std::vector<std::pair<fs::path, Document>>;

Pose right_at(double baseline) { return Pose(Eigen::Translation3d(-baseline, 0, 0)); }

Pose rigid_motion(const Document& matrix) {
  const std::optional<Pose> pose = pose_from_matrix(matrix.numbers(16));
  if (!pose) matrix.reject_value("is not a rigid motion");
  return *pose;
}

ColourCamera eye_in(const Document& object) {
  for (const char* key : {"camera_model", "distortion_model"}) {
    const std::optional<Document> model = object.find(key);
    if (model && contains_any(" omni ds eucm fov ", {' ' + lower_case(model->text()) + ' '}))
      model->reject_value(
          "is a model that is not supported; calibrate as pinhole, with radtan or equidistant");
  }
  Calibration found = calibration_in(object);
  if (const std::optional<Document> size = object.find("resolution"))
    found.camera = with_size(found.camera, image_side(size->numbers(2)[0]), image_side(size->numbers(2)[1]));
  return {found.camera, found.lens};
}

/// The cameras of a raw drive before rectification: S_0N, K_0N, D_0N, and R_0N and T_0N from camera 0.
std::optional<StereoCalibration> kitti_unrectified(const Table& table, const StereoNames& names) {
  std::map<std::string_view, size_t> rows;
  for (size_t row = 0; row < table.size(); ++row) rows[table.fields(row)[0]] = row;
  std::vector<std::pair<ColourCamera, Pose>> eyes;
  for (const char eye : {names.left.back(), names.right.back()}) {
    std::vector<std::vector<double>> values;
    for (const auto& [key, count] : {std::pair('S', 2), {'K', 9}, {'D', 5}, {'R', 9}, {'T', 3}}) {
      const auto found = rows.find(fmt::format("{}_0{}:", key, eye));
      if (found == rows.end()) return std::nullopt;
      values.push_back(table.numbers(found->second, count, 1));
    }
    const std::optional<Camera> camera = camera_from_matrix(values[1]);
    const Pose from_first = Eigen::Translation3d(Eigen::Vector3d(values[4].data())) *
                            Pose(Eigen::Matrix3d(values[3].data()).transpose());
    if (!camera || !is_rigid(from_first) ||
        Eigen::Vector2d(values[0].data()) != names.image_size.cast<double>())
      return std::nullopt;
    eyes.emplace_back(ColourCamera{with_size(*camera, names.image_size.x(), names.image_size.y()),
                                   rational_lens(values[2])},
                      orthonormalised(from_first));
  }
  return StereoCalibration{eyes[0].first, eyes[1].first, eyes[1].second * eyes[0].second.inverse(),
                           eyes[0].second.inverse(), table.file()};
}

/// Rows of 3×4 projections, which are labelled P0 or P_rect_00, or else are in order.
std::optional<StereoCalibration> kitti_calibration(const fs::path& file, const StereoNames& names) {
  const Table table(file);
  if (std::optional<StereoCalibration> found = kitti_unrectified(table, names)) return found;
  std::map<char, std::vector<double>> projections;
  for (size_t row = 0; row < table.size(); ++row) {
    const std::vector<std::string_view>& fields = table.fields(row);
    if (fields.size() == 13 && fields[0].starts_with('P') && fields[0].ends_with(':'))
      projections[fields[0][fields[0].size() - 2]] = table.numbers(row, 12, 1);
    if (fields.size() == 12 && table.size() <= 4 && parse_number(fields[0]))
      projections['0' + row] = table.numbers(row, 12);
  }
  if (projections.size() < 2) return std::nullopt;
  const bool are_named = projections.contains(names.left.back()) && projections.contains(names.right.back());
  const std::vector<double>& left = are_named ? projections[names.left.back()] : projections.begin()->second;
  const std::vector<double>& right =
      are_named ? projections[names.right.back()] : std::next(projections.begin())->second;
  if (left[0] <= 0 || right[0] <= 0) return std::nullopt;
  StereoCalibration found{{pinhole(left[0], left[5], left[2], left[6])},
                          {pinhole(right[0], right[5], right[2], right[6])},
                          right_at(left[3] / left[0] - right[3] / right[0]),
                          right_at(left[3] / left[0]),
                          file};
  if (!are_named && projections.size() > 2)
    found.guesses.push_back(fmt::format(
        "{} has {} cameras, and the first two are taken; folders named image_2 and image_3 take those",
        file.string(), projections.size()));
  return found;
}

std::optional<StereoCalibration> kalibr_calibration(const fs::path& file, const Document& root) {
  if (!root.find("cam0") || !root.find("cam1") || !root.at("cam1").find("T_cn_cnm1")) return std::nullopt;
  const std::optional<Document> from_body = root.at("cam0").find("T_cam_imu");
  return StereoCalibration{eye_in(root.at("cam0")), eye_in(root.at("cam1")),
                           rigid_motion(root.at("cam1").at("T_cn_cnm1")),
                           from_body ? rigid_motion(*from_body).inverse() : Pose::Identity(), file};
}

/// One rectified camera, and the baseline: as ORB-SLAM's settings give them.
std::optional<StereoCalibration> rectified_calibration(const fs::path& file, const Document& root) {
  const std::optional<Document> product = root.find("Camera.bf");
  const std::optional<Document> baseline =
      root.find("Stereo.b") ? root.find("Stereo.b") : root.find("baseline");
  if (root.find("LEFT.K") || (!product && !baseline)) return std::nullopt;
  const ColourCamera eye = eye_in(root);
  return StereoCalibration{eye, eye,
                           right_at(product ? product->number() / eye.camera.fx : baseline->number()),
                           Pose::Identity(), file};
}

/// A file for each camera: EuRoC's, or those of ROS's calibrator.
std::optional<StereoCalibration> paired_calibration(const Document& left, const Document& right,
                                                    const StereoNames& names) {
  if (left.find("T_BS")) {
    const Pose body_from_left = rigid_motion(left.at("T_BS"));
    return StereoCalibration{eye_in(left), eye_in(right),
                             rigid_motion(right.at("T_BS")).inverse() * body_from_left, body_from_left};
  }
  if (!left.find("projection_matrix")) return std::nullopt;
  const auto info_in = [](const Document& root) {
    const ColourCamera eye = eye_in(root);
    const std::vector<double> p = root.at("projection_matrix").numbers(12);
    CameraInfo info{"", eye.camera, eye.lens,
                    with_size(pinhole(p[0], p[5], p[2], p[6]), eye.camera.width, eye.camera.height)};
    set_rectification(root.at("rectification_matrix").numbers(9), p, info);
    return info;
  };
  return ros_calibration(info_in(left), info_in(right), names.are_rectified());
}

std::pair<fs::path, std::optional<Document>> first_with(std::string_view keys, const Documents& documents) {
  for (const std::string_view key : split_fields(keys)) {
    for (const auto& [file, root] : documents) {
      if (std::optional<Document> value = root.find(key)) return {file, std::move(value)};
    }
  }
  return {};
}

/// What stereoCalibrate returned, under the names that people give it, in one file or in several.
std::optional<StereoCalibration> opencv_calibration(const Documents& documents) {
  StereoCalibration found;
  std::vector<Document> parts;
  for (const char* keys : {"M1 K1 cameraMatrix1 K_left mtxL", "M2 K2 cameraMatrix2 K_right mtxR",
                           "D1 distCoeffs1 D_left distL", "D2 distCoeffs2 D_right distR", "R", "T"}) {
    const auto [file, value] = first_with(keys, documents);
    if (!value && parts.size() < 2) return std::nullopt;
    if (!value) reject_file(found.source, "needs D1, D2, R and T beside the two camera matrices");
    if (parts.empty()) found.source = file;
    parts.push_back(*value);
  }
  for (const int eye : {0, 1}) {
    const std::optional<Camera> camera = camera_from_matrix(parts[eye].numbers(9));
    if (!camera) parts[eye].reject_value("is not a camera matrix");
    const std::vector<double> terms = parts[eye + 2].numbers();
    const bool is_fisheye = terms.size() == 4 && std::ranges::count(terms, 0) < 4;
    ColourCamera& stated = eye == 0 ? found.left : found.right;
    stated.camera = *camera;
    stated.lens = named_lens(is_fisheye ? "fisheye" : "", terms);
  }
  if (found.left.lens.model == Lens::Model::kFisheye)
    found.guesses.emplace_back(
        "four terms of distortion are taken for those of OpenCV's fisheye; for a plain lens, add k3 = 0");
  found.right_from_left = Eigen::Translation3d(Eigen::Vector3d(parts[5].numbers(3).data())) *
                          Pose(Eigen::Matrix3d(parts[4].numbers(9).data()).transpose());
  if (!is_rigid(found.right_from_left)) parts[4].reject_value("is not a rotation");
  found.right_from_left = orthonormalised(found.right_from_left);
  return found;
}

std::optional<StereoCalibration> calibration_among(const Documents& documents, const StereoNames& names) {
  for (const auto& [file, root] : documents) {
    if (auto found = naming(file, [&, &file = file, &root = root] { return kalibr_calibration(file, root); }))
      return found;
  }
  for (const auto& [file, root] : documents) {
    const std::optional<std::string> beside = right_name_for(file.filename());
    const std::optional<std::string> above = right_name_for(file.parent_path().filename());
    const fs::path partner = beside ? file.parent_path() / *beside
                                    : file.parent_path().parent_path() / above.value_or("") / file.filename();
    const auto right = std::ranges::find(documents, partner, &Documents::value_type::first);
    if (!(beside || above) || right == documents.end()) continue;
    if (std::optional<StereoCalibration> found = paired_calibration(root, right->second, names)) {
      found->source = fmt::format("{} and {}", file.string(), partner.string());
      return found;
    }
  }
  if (auto found = opencv_calibration(documents)) return found;
  for (const auto& [file, root] : documents) {
    if (auto found = rectified_calibration(file, root)) return found;
  }
  return std::nullopt;
}

}  // namespace

bool StereoNames::are_rectified() const { return names_rectified(left); }

std::optional<std::string> right_name_for(const std::string& left) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 13> kPairs{
      {{"left", "right"},
       {"Left", "Right"},
       {"LEFT", "RIGHT"},
       {"cam0", "cam1"},
       {"cam_0", "cam_1"},
       {"image_00", "image_01"},
       {"image_02", "image_03"},
       {"image_0", "image_1"},
       {"image_2", "image_3"},
       {"image_l", "image_r"},
       {"infra1", "infra2"},
       {"Infrared_1", "Infrared_2"},
       {"fisheye1", "fisheye2"}}};
  for (const auto& [of_left, of_right] : kPairs) {
    if (const size_t at = left.find(of_left); at != std::string::npos)
      return std::string(left).replace(at, of_left.size(), of_right);
  }
  return std::nullopt;
}

std::optional<StereoCalibration> ros_calibration(const CameraInfo& left, const CameraInfo& right,
                                                 bool rectified) {
  if (left.to_right == right.to_right) return std::nullopt;
  const Pose apart = right_at(right.to_right - left.to_right);
  if (rectified) return StereoCalibration{{left.rectified}, {right.rectified}, apart};
  return StereoCalibration{{left.raw, left.lens},
                           {right.raw, right.lens},
                           right.rectified_from_raw.inverse() * apart * left.rectified_from_raw};
}

std::optional<StereoCalibration> stereo_calibration_in(const std::vector<fs::path>& files,
                                                       const StereoNames& names) {
  Documents documents;
  std::string first_problem;
  for (const fs::path& file : files) {
    try {
      if (lower_case(file.extension()) != ".txt") {
        documents.emplace_back(file, Document::read(file));
      } else if (auto found = kitti_calibration(file, names)) {
        return found;
      }
    } catch (const InputError& error) {
      if (first_problem.empty()) first_problem = error.what();
    }
  }
  std::optional<StereoCalibration> found = calibration_among(documents, names);
  if (!found && !first_problem.empty()) reject("{}", first_problem);
  return found;
}

}  // namespace reconstruct
