// ScanNet, as its reader exports it: color/N.jpg, depth/N.png, pose/N.txt and intrinsic/.

#include "io/recordings/layouts.h"

namespace reconstruct {
namespace {

fs::path scannet_intrinsics(const fs::path& folder, std::string_view name) {
  return find_entry(find_entry(folder, {"intrinsic"}), {name});
}

bool is_scannet(const fs::path& folder) { return !scannet_intrinsics(folder, "intrinsic_depth.txt").empty(); }

void read_scannet(const fs::path& folder, Dataset& dataset) {
  pair_images(list_colour_folder(folder), list_depth_folder(folder), dataset);
  dataset.rig.depth_scale = 1000;
  apply_calibration(scannet_intrinsics(folder, "intrinsic_depth.txt"), dataset);
  if (const fs::path file = scannet_intrinsics(folder, "intrinsic_color.txt"); !file.empty())
    dataset.rig.colours = {{read_calibration(file).camera, dataset.rig.depth_lens}};
  dataset.reference = read_pose_files(list_numbered(find_entry(folder, {"pose"}), ".txt"));
}

}  // namespace

const Layout kScanNetLayout{"ScanNet", is_scannet, read_scannet};

}  // namespace reconstruct
