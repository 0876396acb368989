#pragma once

#include "io/recordings/listing/listing.h"

// Text files that list images. Paths may hold spaces or backslashes; rows may be unsorted or repeated.
namespace reconstruct {

/// Rows of `timestamp path`. Where the times are not those of a clock, the numbers in the names take their
/// place, with a warning.
StampedFiles read_file_list(const fs::path& list, Words& warnings);

/// Rows of `timestamp path timestamp path`, with depth in either place. Columns with a pose, as a third
/// association adds them, become the reference.
void read_associations(const fs::path& list, Dataset& dataset);

}  // namespace reconstruct
