// Stray Scanner: rgb.mp4, depth/N.png, confidence/N.png, camera_matrix.csv and odometry.csv.
#include <fmt/core.h>

#include <map>

#include "io/recordings/layouts/layouts.h"

namespace reconstruct {
namespace {

bool is_stray_scanner(const fs::path& folder) {
  return has_entry(folder, {"camera_matrix.csv"}) && has_entry(folder, {"depth"}) &&
         has_entry(folder, {"odometry.csv", "rgb.mp4"});
}

/// Newer versions add each frame's intrinsics.
void read_stray_odometry(const fs::path& file, Dataset& dataset) {
  std::string text = read_text(file);
  const size_t last_line = text.rfind('\n') + 1;
  const auto commas = [&](size_t from, size_t to) {
    return std::count(text.begin() + from, text.begin() + to, ',');
  };
  if (last_line > 0 && commas(last_line, text.size()) < commas(0, text.find('\n')))
    text.resize(last_line);  // A crash cut it.
  Table table(file, std::move(text));
  std::vector<std::string_view> columns{kTimeColumn, "frame"};
  columns.insert(columns.end(), kPoseColumns.begin(), kPoseColumns.end());
  std::vector<std::string_view> with_intrinsics = columns;
  with_intrinsics.insert(with_intrinsics.end(), {"fx", "fy", "cx", "cy"});
  const bool has_intrinsics = table.select_columns(with_intrinsics);
  if (!has_intrinsics) table.use_columns(columns);

  std::map<double, std::vector<double>> by_frame;
  for (size_t row = 0; row < table.size(); ++row) {
    const std::vector<double> values =
        table.numbers(row, has_intrinsics ? with_intrinsics.size() : columns.size());
    by_frame[values[1]] = values;
  }
  const size_t without =
      std::erase_if(dataset.frames, [&](const FrameFiles& frame) { return !by_frame.contains(frame.time); });
  if (without > 0)
    dataset.warnings.push_back(fmt::format("{} frames have no row in {}, and so no time; they are left out",
                                           without, file.string()));
  for (FrameFiles& frame : dataset.frames) {
    const std::span<const double> values = by_frame[frame.time];
    frame.time = values[0];
    frame.device_pose = pose_from_quaternion_row(values.subspan(2));
    if (has_intrinsics)
      frame.camera = with_size(pinhole(values.subspan(9)), dataset.rig.depth.width, dataset.rig.depth.height);
  }
  dataset.frames = one_per_time(std::move(dataset.frames));
}

/// It has the axes of the phone held upright. Its accelerations point down at rest, and older versions give
/// them in g.
Imu read_stray_imu(const fs::path& file) {
  constexpr double kG = 9.81;
  Imu imu = read_imu_table(file, {1, 4}, Eigen::Matrix3d{{0, -1, 0}, {-1, 0, 0}, {0, 0, -1}});
  const auto is_in_g = [](const ImuSample& sample) {
    return Eigen::Vector3d(sample.value.data()).squaredNorm() < kG;
  };
  const double unit =
      2 * std::ranges::count_if(imu.accelerometer, is_in_g) > std::ssize(imu.accelerometer) ? kG : 1;
  for (ImuSample& sample : imu.accelerometer) Eigen::Vector3d::Map(sample.value.data()) *= -unit;
  // The app records the rates of Core Motion's own fusion.
  imu.gyroscope_bias_is_removed = true;
  return imu;
}

void read_stray_scanner(const fs::path& folder, const DatasetOptions& options, Dataset& dataset) {
  constexpr float kOffCentre = 100;  // pixels
  dataset.frames = frames_by_number(find_colour_images(folder, options, dataset), list_depth_folder(folder),
                                    list_images(find_entry(folder, {"confidence"})));
  dataset.rig.depth_scale = 1000;
  apply_calibration(find_entry(folder, {"camera_matrix.csv"}), dataset);
  // The matrix is for the video, which may be missing or have been shrunk.
  Camera& camera = dataset.rig.depth;
  if (std::hypot(camera.cx - 960, camera.cy - 720) < kOffCentre) camera = with_size(camera, 1920, 1440);
  dataset.camera_origin.is_for_colour = true;
  dataset.world_y_is_up = true;
  if (const fs::path file = find_entry(folder, {"odometry.csv"}); !file.empty())
    read_stray_odometry(file, dataset);
  if (const fs::path file = find_entry(folder, {"imu.csv"}); !file.empty())
    add_imu(
        file, [&] { return read_stray_imu(file); }, dataset);
}

}  // namespace

const Layout kStrayLayout{"Stray Scanner", is_stray_scanner, read_stray_scanner};

}  // namespace reconstruct
