#pragma once

#include "io/sequence.h"

namespace reconstruct {

/// Sets the camera and the reference poses that both ICL-NUIM layouts share.
///
/// The dataset is published for fy = −480, a left-handed frame. We use +480, and reflect the poses to match:
/// T′ = S·T·S with S = diag(1, −1, 1, 1).
void read_icl_calibration(const fs::path& folder, Sequence& sequence);

}  // namespace reconstruct
