// ARKitScenes: lowres_depth/, lowres_wide/, confidence/, lowres_wide_intrinsics/*.pincam and
// lowres_wide.traj. Each file is named by its video and its time.
#include "core/error.h"
#include "io/recordings/layouts/layouts.h"

namespace reconstruct {
namespace {

bool is_arkit_scenes(const fs::path& folder) {
  return has_entry(folder, {"lowres_depth"}) &&
         has_entry(folder, {"lowres_wide_intrinsics", "lowres_wide.traj"});
}

/// One row: width, height, fx, fy, cx, cy.
Camera read_pincam(const fs::path& file) {
  const std::vector<double> values = Table(file).all_numbers();
  if (values.size() != 6) reject_file(file, "expected width, height, fx, fy, cx and cy");
  return with_size(pinhole(std::span(values).subspan(2)), image_side(values[0]), image_side(values[1]));
}

/// Each row is a time, and camera_from_world as a rotation vector and a translation. That world has z up, and
/// is turned here to have y up.
Trajectory read_arkit_path(const fs::path& file) {
  const Pose y_up_from_z_up(Eigen::AngleAxisd(-90 * kDegree, Eigen::Vector3d::UnitX()));
  const Table table(file);
  Trajectory path;
  for (size_t row = 0; row < table.size(); ++row) {
    const std::vector<double> values = table.numbers(row, 7);
    const Eigen::Vector3d turn(&values[1]);
    const Pose camera_from_world =
        Eigen::Translation3d(Eigen::Vector3d(&values[4])) * Eigen::AngleAxisd(turn.norm(), turn.normalized());
    path.push_back({values[0], y_up_from_z_up * camera_from_world.inverse()});
  }
  return in_time_order(std::move(path));
}

void read_arkit_scenes(const fs::path& folder, const DatasetOptions& /*options*/, Dataset& dataset) {
  constexpr double kRounding = 0.002;   // s: the names of one frame's files may differ in their last digit
  constexpr double kLongestGap = 0.15;  // s: poses come ten times a second
  const StampedFiles depths = list_images(find_entry(folder, {"lowres_depth"}));
  const auto at_depth_times = [&](StampedFiles files) {
    for (size_t i = 0; const int partner : nearest_partners(files, depths, kRounding)) {
      if (partner >= 0) files[partner].time = depths[i].time;
      ++i;
    }
    return files;
  };
  dataset.frames =
      frames_by_number(at_depth_times(list_images(find_entry(folder, {"lowres_wide", "vga_wide", "wide"}))),
                       depths, at_depth_times(list_images(find_entry(folder, {"confidence"}))));
  const StampedFiles cameras = list_numbered(find_entry(folder, {"lowres_wide_intrinsics"}), ".pincam");
  const std::vector<int> partners = nearest_partners(cameras, depths, kRounding);
  const fs::path poses = find_entry(folder, {"lowres_wide.traj"});
  const Trajectory path = poses.empty() ? Trajectory() : read_arkit_path(poses);
  for (size_t i = 0; i < dataset.frames.size(); ++i) {
    FrameFiles& frame = dataset.frames[i];
    frame.device_pose = interpolated_pose(path, frame.time, kLongestGap);
    try {
      if (partners[i] >= 0) frame.camera = read_pincam(cameras[partners[i]].path);
    } catch (const InputError& error) {
      frame.problem = error.what();
    }
  }
  use_frame_cameras(dataset, "each frame's .pincam");
  dataset.rig.depth_scale = 1000;
  dataset.world_y_is_up = true;
}

}  // namespace

const Layout kArkitScenesLayout{"ARKitScenes", is_arkit_scenes, read_arkit_scenes};

}  // namespace reconstruct
