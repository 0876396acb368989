#pragma once

#include "io/file.h"
#include "sensor/frame.h"

// A preprocessed frame on disk, small and quick to read: depth in 16 bits up to `max_depth`, grey, and colour
// differences at half the resolution, each predicted from the row above and compressed with Zstandard.
namespace reconstruct {

void write_frame(const fs::path& file, const Frame& frame, float max_depth);
Frame read_frame(const fs::path& file, WithColour with_colour);

}  // namespace reconstruct
