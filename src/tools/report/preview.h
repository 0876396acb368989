#pragma once

#include "tools/report/overview.h"

namespace reconstruct {

/// The model from above at an angle, with the camera's path. Surfaces that face away are left out, which
/// opens rooms up.
Image<Rgb> render_preview(const Overview& overview, const Trajectory& trajectory);

}  // namespace reconstruct
