#pragma once

#include <cstddef>

// Input past these limits is refused before memory is set aside for it. All lie far above real use.
namespace reconstruct::limits {

inline constexpr int kImageSide = 16384;
inline constexpr int kMinImageSide = 16;
inline constexpr size_t kImagePixels = 64'000'000;
inline constexpr size_t kFrames = 1'000'000;
inline constexpr size_t kTextBytes = size_t{512} << 20;
inline constexpr size_t kRecordBytes = size_t{1} << 30;  ///< A chunk or a message of a bag, unpacked.
inline constexpr size_t kDamagedStretches = 1000;        ///< Of a bag or a zip file. The rest is given up.
inline constexpr size_t kArchiveEntries = 5'000'000;
inline constexpr size_t kArchiveExpansion = 1000;  ///< Unpacked over packed size, beyond the first gigabyte.
inline constexpr int kNesting = 64;
inline constexpr size_t kTextRows = 10'000'000;
inline constexpr size_t kLineBytes = 1'000'000;
inline constexpr size_t kPlyElements = 200'000'000;
inline constexpr size_t kClasses = 65536;
inline constexpr int kDescriptorLength = 512;
inline constexpr double kMagnitude = 1e20;

inline constexpr bool is_image_size(long long width, long long height) {
  return width > 0 && height > 0 && width <= kImageSide && height <= kImageSide &&
         static_cast<size_t>(width * height) <= kImagePixels;
}

}  // namespace reconstruct::limits
