// ScanNet, as its reader exports it: color/N.jpg, depth/N.png, pose/N.txt and intrinsic/.

#include "io/recordings/layouts/layouts.h"

namespace reconstruct {
namespace {

fs::path scannet_intrinsics(const fs::path& folder, std::string_view name) {
  return find_entry(find_entry(folder, {"intrinsic"}), {name});
}

bool is_scannet(const fs::path& folder) { return !scannet_intrinsics(folder, "intrinsic_depth.txt").empty(); }

void read_scannet(const fs::path& folder, const DatasetOptions& options, Dataset& dataset) {
  pair_images(find_colour_images(folder, options, dataset), list_depth_folder(folder), dataset);
  dataset.rig.depth_scale = 1000;
  apply_calibration(scannet_intrinsics(folder, "intrinsic_depth.txt"), dataset);
  if (const fs::path file = scannet_intrinsics(folder, "intrinsic_color.txt"); !file.empty()) {
    // The exporter can shrink the images, and leaves the intrinsics for the sensor's 1296×968.
    constexpr float kOffCentre = 40;  // pixels
    const Camera camera = read_calibration(file).camera;
    const bool full_size = std::hypot(camera.cx - 648, camera.cy - 484) < kOffCentre;
    dataset.rig.colours = {{full_size ? with_size(camera, 1296, 968) : camera, dataset.rig.depth_lens}};
  }
  dataset.reference = read_pose_files(list_numbered(find_entry(folder, {"pose"}), ".txt"));
}

}  // namespace

const Layout kScanNetLayout{"ScanNet", is_scannet, read_scannet};

}  // namespace reconstruct
