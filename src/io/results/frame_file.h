#pragma once

#include "io/file.h"
#include "sensor/frame.h"

// A preprocessed frame on disk, small and quick to read: depth in 16 bits up to `max_depth`, grey, and colour
// differences at half the resolution, each predicted from the row above and compressed with Zstandard.
namespace reconstruct {

std::string encode_frame(const Frame& frame, float max_depth);
/// `file` is for messages.
Frame decode_frame(std::string_view content, const fs::path& file, WithColour with_colour);

}  // namespace reconstruct
