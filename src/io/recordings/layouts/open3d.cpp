// Open3D, Redwood and the RealSense recorder: a colour folder, depth/, intrinsics as JSON, and perhaps a
// *.log.

#include "io/images/codecs.h"
#include "io/recordings/layouts/layouts.h"
#include "reconstruct/error.h"

namespace reconstruct {
namespace {

fs::path intrinsics_file(const fs::path& folder) {
  return find_entry(folder, {"camera_intrinsic.json", "intrinsic.json"});
}

bool is_vga(const fs::path& image) {
  try {
    return decode_image(image).size() == cv::Size(640, 480);
  } catch (const InputError&) {
    return false;
  }
}

bool is_open3d(const fs::path& folder) {
  if (!has_entry(folder, {"depth"})) return false;
  return !intrinsics_file(folder).empty() ||
         (!has_entry(folder, {"k.txt"}) &&
          (has_entry(folder, {"image"}) || !redwood_reference(folder).empty()));
}

void read_open3d(const fs::path& folder, const DatasetOptions& options, Dataset& dataset) {
  if (!options.depth().empty()) return kHomeMadeLayout.read(folder, options, dataset);
  const StampedFiles depths = list_depth_folder(folder);
  pair_images(find_colour_images(folder, options, dataset), depths, dataset);
  set_depth_scale(dataset, 1000, ScaleEvidence::kConvention);
  apply_calibration(intrinsics_file(folder), dataset);
  find_calibration(folder, dataset);
  if (dataset.camera_origin.source.empty() && dataset.camera_origin.problem.empty() && !depths.empty() &&
      is_vga(depths[depths.size() / 2].path))
    set_camera(dataset, pinhole(525, 525, 319.5, 239.5),
               "assumed to be Redwood's; --intrinsics overrides it");
  set_reference_by_position(redwood_reference(folder), depths, dataset);
}

}  // namespace

const Layout kOpen3dLayout{"Open3D or Redwood", is_open3d, read_open3d};

}  // namespace reconstruct
