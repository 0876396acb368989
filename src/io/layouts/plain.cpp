// Plain folders: a folder of colour images, depth/, K.txt and optionally poses.txt.

#include "io/layouts/layouts.h"
#include "io/layouts/listing.h"
#include "io/trajectory_file.h"

namespace reconstruct {
namespace {

bool matches(const fs::path& folder) { return fs::is_directory(find_entry(folder, {"depth"})); }

void read(const fs::path& folder, Sequence& sequence) {
  const StampedFiles depths = list_images(find_entry(folder, {"depth"}));
  pair_by_time(list_colour_folder(folder), depths, sequence);
  sequence.depth_scale = 1000;
  if (const fs::path file = find_entry(folder, {"k.txt"}); !file.empty())
    set_intrinsics(sequence, read_intrinsics(file), file);
  if (const fs::path file = find_entry(folder, {"poses.txt"}); !file.empty()) {
    sequence.reference = stamped_by_position(read_matrix_trajectory(file), depths);
  }
}

}  // namespace

const Layout kPlainLayout{"plain folders", matches, read};

}  // namespace reconstruct
