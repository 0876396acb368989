#pragma once

#include "io/recordings/listing.h"

// Text files that list images. Paths may hold spaces or backslashes; rows may be unsorted or repeated.
namespace reconstruct {

/// Rows of `timestamp path`.
StampedFiles read_file_list(const fs::path& list);

/// Rows of `timestamp path timestamp path`, with depth in either place.
std::vector<FrameFiles> read_associations(const fs::path& list);

}  // namespace reconstruct
