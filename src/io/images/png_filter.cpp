#include "io/images/png_filter.h"

#include <cstring>

namespace reconstruct {
namespace {

// Each pixel depends on the one before it, so the only parallelism is across its bytes. One baseline vector
// register holds those on every processor, and no run-time dispatch is needed.
using Bytes = uint8_t __attribute__((vector_size(16)));
using Lanes = int16_t __attribute__((vector_size(16)));
using Halves = uint64_t __attribute__((vector_size(16)));

enum Filter { kNone, kSub, kUp, kAverage, kPaeth };

Lanes load(const uint8_t* from) {
  uint64_t word = 0;
  std::memcpy(&word, from, sizeof word);
  const auto bytes = reinterpret_cast<Bytes>(Halves{word, 0});
  return reinterpret_cast<Lanes>(
      __builtin_shufflevector(bytes, Bytes{}, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23));
}

Lanes magnitude(Lanes a) { return a > -a ? a : -a; }

/// Of the three neighbours, the nearest to left + up − corner.
Lanes paeth(Lanes left, Lanes up, Lanes corner) {
  const Lanes from_left = magnitude(up - corner);
  const Lanes from_up = magnitude(left - corner);
  const Lanes from_corner = magnitude((left - corner) + (up - corner));
  const Lanes rival = from_up > from_corner ? corner : up;
  return from_left > (from_up < from_corner ? from_up : from_corner) ? rival : left;
}

template <int kPixelBytes, class Predictor>
void add_predictions(const uint8_t* above, uint8_t* row, size_t size, const Predictor& predict) {
  Lanes left{};
  Lanes corner{};
  for (size_t i = 0; i < size; i += kPixelBytes) {
    const Lanes up = load(above + i);
    left = (load(row + i) + predict(left, up, corner)) & 0xFF;
    corner = up;
    for (int byte = 0; byte < kPixelBytes; ++byte) row[i + byte] = left[byte];
  }
}

template <int kPixelBytes>
bool unfilter(int filter, const uint8_t* above, uint8_t* row, size_t size) {
  if (filter == kSub)
    add_predictions<kPixelBytes>(above, row, size, [](Lanes left, Lanes, Lanes) { return left; });
  if (filter == kAverage)
    add_predictions<kPixelBytes>(above, row, size,
                                 [](Lanes left, Lanes up, Lanes) { return (left + up) >> 1; });
  if (filter == kPaeth) add_predictions<kPixelBytes>(above, row, size, paeth);
  if (filter == kUp) {
    for (size_t i = 0; i < size; ++i) row[i] += above[i];
  }
  return filter <= kPaeth;
}

}  // namespace

bool unfilter_png_row(int filter, int pixel_bytes, const uint8_t* above, uint8_t* row, size_t size) {
  switch (pixel_bytes) {
    case 1:
      return unfilter<1>(filter, above, row, size);
    case 2:
      return unfilter<2>(filter, above, row, size);
    case 3:
      return unfilter<3>(filter, above, row, size);
    case 4:
      return unfilter<4>(filter, above, row, size);
    default:
      return false;
  }
}

}  // namespace reconstruct
