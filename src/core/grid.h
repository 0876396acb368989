#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace reconstruct {

/// The whole-numbered coordinates of a cube in a regular grid.
using Cell = std::array<int32_t, 3>;

struct CellHash {
  size_t operator()(const Cell& cell) const noexcept {
    return (static_cast<uint64_t>(cell[0]) * 0x9E3779B97F4A7C15U +
            static_cast<uint64_t>(cell[1]) * 0xC2B2AE3D27D4EB4FU +
            static_cast<uint64_t>(cell[2]) * 0x165667B19E3779F9U) >>
           16;
  }
};

/// Without SSE4.1, std::floor is a library call.
inline int32_t floor_to_int(float value) {
  const auto truncated = static_cast<int32_t>(value);
  return truncated - static_cast<int32_t>(value < static_cast<float>(truncated));
}

inline Cell cell_of(float x, float y, float z, float cells_per_metre) {
  return {floor_to_int(x * cells_per_metre), floor_to_int(y * cells_per_metre),
          floor_to_int(z * cells_per_metre)};
}

}  // namespace reconstruct
