#pragma once

#include "io/recordings/dataset.h"

// ICL-NUIM is published for fy = −480, a left-handed frame. We use +480, and reflect the poses to match.
namespace reconstruct {

/// Sets the camera, and the reference poses if there is a *.gt.freiburg.
void read_icl_calibration(const fs::path& folder, Dataset& dataset);

}  // namespace reconstruct
