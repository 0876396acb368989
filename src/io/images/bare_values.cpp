// Depth images that are only their values, row by row.
#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>

#include "core/error.h"
#include "core/limits.h"
#include "io/file.h"
#include "io/images/codecs.h"
#include "io/text.h"

namespace reconstruct {
namespace {

struct BareLayout {
  int type = CV_16U;
  bool big_endian = false;
  size_t width = 0;
};

template <class Sample>
double sample_as(const char* stored, bool big_endian) {
  std::array<char, sizeof(Sample)> bytes{};
  std::memcpy(bytes.data(), stored, bytes.size());
  if (big_endian) std::ranges::reverse(bytes);
  return std::bit_cast<Sample>(bytes);
}

double bare_value(std::string_view bytes, const BareLayout& layout, size_t index) {
  const char* stored = &bytes[index * CV_ELEM_SIZE(layout.type)];
  return layout.type == CV_16U   ? sample_as<uint16_t>(stored, layout.big_endian)
         : layout.type == CV_32F ? sample_as<float>(stored, layout.big_endian)
                                 : sample_as<double>(stored, layout.big_endian);
}

/// The mean relative step from a pixel to the one beside it and the one below it. A value that is no depth in
/// any unit counts as the largest step, and so does the rim of a hole.
double roughness(std::string_view bytes, const BareLayout& layout) {
  constexpr size_t kSamples = 4001;
  constexpr double kLargestStep = 0.25;  // An outline counts no more than this.
  const size_t usable = bytes.size() / CV_ELEM_SIZE(layout.type) - layout.width;
  const auto is_hole = [](double value) {
    return value == 0 || value == UINT16_MAX || !std::isfinite(value);
  };
  const auto is_depth = [](double value) { return value > 1e-3 && value < 1e6; };
  double sum = kLargestStep;
  double count = 1;
  for (size_t i = 0; i < kSamples; ++i) {
    const size_t index = i * usable / kSamples;
    const double own = bare_value(bytes, layout, index);
    for (const size_t offset : {size_t{1}, layout.width}) {
      const double other = bare_value(bytes, layout, index + offset);
      if (is_hole(own) && is_hole(other)) continue;
      const bool are_depths = is_depth(own) && is_depth(other);
      sum += are_depths ? std::min(std::abs(own - other) / std::max(own, other), kLargestStep) : kLargestStep;
      count += 1;
    }
  }
  return sum / count;
}

}  // namespace

bool holds_bare_values(const fs::path& file) {
  const std::string ending = lower_case(file.extension());
  return ending == ".raw" || ending == ".bin";
}

cv::Mat decode_bare_values(std::string_view bytes) {
  constexpr double kWidestShape = 3.5;  // Of width over height, or the inverse. KITTI's is 3.3.
  constexpr double kRoughestDepth = 0.1;
  BareLayout best;
  double least = kRoughestDepth;
  for (const int type : {CV_16U, CV_32F, CV_64F}) {
    const size_t pixels = bytes.size() / CV_ELEM_SIZE(type);
    if (bytes.size() % CV_ELEM_SIZE(type) != 0 || pixels > limits::kImagePixels) continue;
    const auto narrowest =
        static_cast<size_t>(std::max<double>(std::sqrt(pixels / kWidestShape), limits::kMinImageSide));
    for (size_t width = narrowest; width * width <= kWidestShape * pixels; ++width) {
      if (pixels % width != 0 || pixels / width < limits::kMinImageSide) continue;
      for (const BareLayout& layout : {BareLayout{type, false, width}, {type, true, width}}) {
        if (const double own = roughness(bytes, layout); own < least)
          std::tie(least, best) = std::pair(own, layout);
      }
    }
  }
  if (best.width == 0)
    reject("has no header, and its {} bytes make no depth image of 16-bit numbers or of floats",
           bytes.size());
  return image_from_rows(bytes, best.width, bytes.size() / CV_ELEM_SIZE(best.type) / best.width, best.type, 0,
                         best.big_endian);
}

}  // namespace reconstruct
