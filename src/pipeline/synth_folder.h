#pragma once

#include "io/file.h"
#include "synth/recording.h"

namespace reconstruct {

/// Writes a recording as a TUM folder, with calibration.txt and the true surface in surface.ply. The folder
/// must be new, empty, or written by this function before.
void write_tum_folder(const fs::path& folder, const Recording& recording);

}  // namespace reconstruct
