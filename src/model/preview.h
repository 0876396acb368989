#pragma once

#include "core/trajectory.h"
#include "reconstruct/model.h"

namespace reconstruct {

/// The model from above at an angle, with the camera's path. Surfaces that face away are left out, which
/// opens rooms up.
Image<Rgb> render_preview(const TexturedModel& model, const Trajectory& trajectory);

}  // namespace reconstruct
