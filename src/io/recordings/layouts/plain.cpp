// Plain folders: a folder of colour images, depth/, K.txt and optionally poses.txt.

#include "io/recordings/layouts/layouts.h"
#include "io/recordings/listing/file_lists.h"

namespace reconstruct {
namespace {

/// An empty depth/ is a recording that failed. One that holds anything else is for the home-made layout.
bool is_plain(const fs::path& folder) {
  const fs::path depth = find_entry(folder, {"depth"});
  std::error_code error;
  return fs::is_directory(depth, error) && (entries_of(depth).empty() || !list_depth_folder(folder).empty());
}

void read_plain(const fs::path& folder, const DatasetOptions& options, Dataset& dataset) {
  if (!options.depth().empty()) return kHomeMadeLayout.read(folder, options, dataset);
  const StampedFiles depths = list_depth_folder(folder);
  if (const fs::path list = find_entry(folder, {"associations.txt"}); !list.empty()) {
    read_associations(list, dataset);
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
