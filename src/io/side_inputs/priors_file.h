#pragma once

#include "io/recordings/dataset.h"

namespace reconstruct {

/// The poses in a COLMAP model or a TUM file that belong to frames of the sequence, at those frames' times.
/// COLMAP's images are matched by file name, without folder and extension. Throws InputError when fewer than
/// three match.
Trajectory read_priors(const fs::path& path, const Dataset& dataset);

}  // namespace reconstruct
