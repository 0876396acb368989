// Plain folders: a folder of colour images, depth/, K.txt and optionally poses.txt.

#include "io/recordings/file_lists.h"
#include "io/recordings/layouts.h"

namespace reconstruct {
namespace {

bool is_plain(const fs::path& folder) { return !list_depth_folder(folder).empty(); }

void read_plain(const fs::path& folder, const DatasetOptions& options, Dataset& dataset) {
  if (!options.depth().empty()) return kHomeMadeLayout.read(folder, options, dataset);
  const StampedFiles depths = list_depth_folder(folder);
  if (const fs::path list = find_entry(folder, {"associations.txt"}); !list.empty()) {
    dataset.frames = read_associations(list);
  } else {
    pair_images(find_colour_images(folder, options, dataset), depths, dataset);
  }
  set_depth_scale(dataset, 1000, ScaleEvidence::kConvention);
  apply_calibration(find_entry(folder, {"k.txt"}), dataset);
  find_calibration(folder, dataset);
  find_reference(folder, depths, dataset);
}

}  // namespace

const Layout kPlainLayout{"plain folders", is_plain, read_plain};

}  // namespace reconstruct
