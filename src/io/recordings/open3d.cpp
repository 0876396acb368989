// Open3D, Redwood and the RealSense recorder: a colour folder, depth/, intrinsics as JSON, and perhaps a
// *.log.

#include "io/recordings/layouts.h"
#include "reconstruct/error.h"

namespace reconstruct {
namespace {

fs::path intrinsics_file(const fs::path& folder) {
  return find_entry(folder, {"camera_intrinsic.json", "intrinsic.json"});
}

/// Other programs write *.log files too.
Trajectory reference_poses(const fs::path& folder) {
  for (const fs::path& entry : entries_of(folder)) {
    try {
      if (lower_case(entry.extension()) == ".log") return read_log_trajectory(entry);
    } catch (const InputError&) {
      continue;
    }
  }
  return {};
}

bool is_open3d(const fs::path& folder) {
  if (!has_entry(folder, {"depth"})) return false;
  return !intrinsics_file(folder).empty() ||
         (!has_entry(folder, {"k.txt"}) &&
          (has_entry(folder, {"image"}) || !reference_poses(folder).empty()));
}

void read_open3d(const fs::path& folder, Dataset& dataset) {
  const StampedFiles depths = list_depth_folder(folder);
  pair_images(list_colour_folder(folder), depths, dataset);
  dataset.rig.depth_scale = 1000;
  set_camera(dataset, pinhole(525, 525, 319.5, 239.5), "the Redwood camera");
  apply_calibration(intrinsics_file(folder), dataset);
  set_reference_by_position(reference_poses(folder), depths, dataset);
}

}  // namespace

const Layout kOpen3dLayout{"Open3D or Redwood", is_open3d, read_open3d};

}  // namespace reconstruct
