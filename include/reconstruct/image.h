#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace reconstruct {

using Rgb = std::array<uint8_t, 3>;

/// Densely packed rows of pixels.
template <class Pixel>
struct Image {
  int width = 0;
  int height = 0;
  std::vector<Pixel> pixels;

  Image() = default;
  Image(int columns, int rows) : width(columns), height(rows), pixels(static_cast<size_t>(columns) * rows) {}

  bool empty() const { return pixels.empty(); }
  Pixel* row(int y) { return pixels.data() + static_cast<ptrdiff_t>(y) * width; }
  const Pixel* row(int y) const { return pixels.data() + static_cast<ptrdiff_t>(y) * width; }
};

}  // namespace reconstruct
