// ICL-NUIM, as PNG: rgb/N.png, depth/N.png, associations.txt and *.gt.freiburg.

#include "io/recordings/layouts/icl.h"

#include "io/recordings/layouts/layouts.h"
#include "io/recordings/listing/file_lists.h"

namespace reconstruct {
namespace {

bool is_icl(const fs::path& folder) {
  const bool named = fs::weakly_canonical(folder).filename().string().ends_with("_frei_png");
  return (named || !find_ending(folder, kLeftHandedEnding).empty()) && has_entry(folder, {"depth"});
}

void read_icl(const fs::path& folder, const DatasetOptions& options, Dataset& dataset) {
  if (const fs::path list = find_entry(folder, {"associations.txt"});
      !list.empty() && has_entry(folder, {"rgb"})) {
    read_associations(list, dataset);
  } else {
    pair_images(find_colour_images(folder, options, dataset), list_depth_folder(folder), dataset);
  }
  dataset.rig.depth_scale = 5000;
  read_icl_calibration(folder, dataset);
}

}  // namespace

void read_icl_calibration(const fs::path& folder, Dataset& dataset) {
  set_camera(dataset, pinhole(481.2, 480, 319.5, 239.5), "the ICL-NUIM camera");
  if (const fs::path poses = find_ending(folder, kLeftHandedEnding); !poses.empty())
    dataset.reference = read_tum_trajectory(poses);
}

const Layout kIclLayout{"ICL-NUIM", is_icl, read_icl};

}  // namespace reconstruct
