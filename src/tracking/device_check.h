#pragma once

#include "kernels/pyramid.h"
#include "registration/align.h"

namespace reconstruct {

/// Whether the recorder's poses describe the motion that a few pairs of images show. They do not when their
/// axes, unit or direction have been misread, or the recorder only filled them in.
bool device_agrees_with_images(const Frames& frames, const AlignmentOptions& alignment,
                               const Backend& backend);

}  // namespace reconstruct
