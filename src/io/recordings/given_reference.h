#pragma once

#include "io/recordings/dataset.h"

namespace reconstruct {

/// Replaces the dataset's reference with the poses in a file that the user named. They are matched by time
/// where the file has the frames' times, and otherwise by row. Throws InputError where neither fits.
void use_given_reference(const fs::path& file, Dataset& dataset);

/// For a dataset without a reference: warns of a file in `folder` that is named like one.
void mention_unused_reference(const fs::path& folder, Dataset& dataset);

}  // namespace reconstruct
