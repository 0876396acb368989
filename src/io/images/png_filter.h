#pragma once

#include <cstddef>
#include <cstdint>

namespace reconstruct {

/// Rows may be read this far past their end.
inline constexpr size_t kPngRowSlack = 8;

/// Undoes one of PNG's five row filters in place. False for an unknown filter or pixel size.
bool unfilter_png_row(int filter, int pixel_bytes, const uint8_t* above, uint8_t* row, size_t size);

}  // namespace reconstruct
