// TUM RGB-D: rgb.txt, depth.txt and groundtruth.txt. The camera is known by the name of the Kinect.

#include "io/recordings/file_lists.h"
#include "io/recordings/layouts.h"

namespace reconstruct {
namespace {

constexpr std::array<std::pair<std::string_view, std::array<double, 4>>, 3> kKinects{
    {{"freiburg1", {517.3, 516.5, 318.6, 255.3}},
     {"freiburg2", {520.9, 521.0, 325.1, 249.7}},
     {"freiburg3", {535.4, 539.2, 320.1, 247.6}}}};

/// Without its lists, a folder is known by its other files or by the timestamps in its images' names.
bool is_tum(const fs::path& folder) {
  if (has_entry(folder, {"depth.txt"})) return true;
  if (!has_entry(folder, {"depth"}) ||
      has_entry(folder, {"k.txt", "camera_intrinsic.json", "intrinsic.json"}))
    return false;
  if (has_entry(folder, {"rgb.txt", "groundtruth.txt", "calibration.txt", "associations.txt"})) return true;
  const StampedFiles depths = list_depth_folder(folder);
  return std::any_of(depths.begin(), depths.end(),
                     [](const StampedFile& file) { return file.time != std::floor(file.time); });
}

void read_frames(const fs::path& folder, Dataset& dataset) {
  const fs::path associations = find_entry(folder, {"associations.txt", "associated.txt", "associate.txt"});
  const fs::path colours = find_entry(folder, {"rgb.txt"});
  const fs::path depths = find_entry(folder, {"depth.txt"});
  if (!associations.empty()) {
    dataset.frames = read_associations(associations);
  } else {
    StampedFiles colour_files = colours.empty() ? list_colour_folder(folder) : read_file_list(colours);
    // With rgb/ deleted and its list left behind, the recording has no colour.
    if (!colour_files.empty() && has_entry(folder, {"depth"}) &&
        !fs::exists(colour_files.front().path.parent_path()))
      colour_files.clear();
    pair_images(colour_files, depths.empty() ? list_depth_folder(folder) : read_file_list(depths), dataset);
  }
}

void read_tum(const fs::path& folder, Dataset& dataset) {
  read_frames(folder, dataset);
  dataset.rig.depth_scale = 5000;
  std::string clues = fs::canonical(folder).filename();
  for (const char* name : {"rgb.txt", "depth.txt", "groundtruth.txt"}) {
    if (const fs::path file = find_entry(folder, {name}); !file.empty())
      clues += read_text(file).substr(0, 300);
  }
  for (const auto& [name, intrinsics] : kKinects) {
    if (clues.find(name) != std::string::npos) set_camera(dataset, pinhole(intrinsics), std::string(name));
  }
  apply_calibration(find_entry(folder, {"calibration.txt", "k.txt"}), dataset);
  if (const fs::path file = find_entry(folder, {"groundtruth.txt"}); !file.empty())
    dataset.reference = read_tum_trajectory(file);
}

}  // namespace

const Layout kTumLayout{"TUM RGB-D", is_tum, read_tum};

}  // namespace reconstruct
