// Plain folders: a folder of colour images, depth/, K.txt and optionally poses.txt.

#include "io/recordings/file_lists.h"
#include "io/recordings/layouts.h"

namespace reconstruct {
namespace {

bool is_plain(const fs::path& folder) { return fs::is_directory(find_entry(folder, {"depth"})); }

void read_plain(const fs::path& folder, Dataset& dataset) {
  const StampedFiles depths = list_depth_folder(folder);
  if (const fs::path list = find_entry(folder, {"associations.txt"}); !list.empty()) {
    dataset.frames = read_associations(list);
  } else {
    pair_images(list_colour_folder(folder), depths, dataset);
  }
  dataset.rig.depth_scale = 1000;
  apply_calibration(find_entry(folder, {"k.txt"}), dataset);
  if (const fs::path file = find_entry(folder, {"poses.txt"}); !file.empty())
    set_reference_by_position(read_matrix_trajectory(file), depths, dataset);
}

}  // namespace

const Layout kPlainLayout{"plain folders", is_plain, read_plain};

}  // namespace reconstruct
