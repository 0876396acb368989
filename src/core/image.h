#pragma once

#include <cstddef>

#include "core/buffer.h"
#include "reconstruct/image.h"

namespace reconstruct {

/// The colour in which a surface is drawn when no photograph shows it. Nothing is decided by this value.
inline constexpr uint8_t kPlainGrey = 180;

/// What a kernel sees of a Plane, in host or device memory.
template <class Float>
struct PlaneSpan {
  Float* origin = nullptr;
  int width = 0;
  int height = 0;
  int stride = 0;

  constexpr Float* at(int x, int y) const { return origin + static_cast<ptrdiff_t>(y) * stride + x; }
};
using PlaneIn = PlaneSpan<const float>;
using PlaneOut = PlaneSpan<float>;

/// A float image inside a margin of zeros, so that kernels read neighbours and whole vectors without bounds
/// checks.
/// Copies share their pixels.
class Plane {
 public:
  static constexpr int kMarginRows = 3;
  static constexpr int kMaxLanes = 16;

  Plane() = default;
  Plane(int width, int height, const DeviceMemory* memory = nullptr)
      : width_(width),
        height_(height),
        stride_((width + 2 * kMaxLanes - 1) / kMaxLanes * kMaxLanes),
        values_(static_cast<size_t>(stride_) * (height + 2 * kMarginRows), memory) {}

  int width() const { return width_; }
  int height() const { return height_; }
  PlaneIn in() const { return {values_.data() + margin(), width_, height_, stride_}; }
  PlaneOut out() { return {values_.data() + margin(), width_, height_, stride_}; }

  Plane moved_to(const DeviceMemory* memory) const {
    Plane moved = *this;
    moved.values_ = values_.in(memory);
    return moved;
  }

  /// Only for a plane on the host.
  const float* row(int y) const { return in().at(0, y); }
  float* row(int y) { return out().at(0, y); }

 private:
  ptrdiff_t margin() const { return static_cast<ptrdiff_t>(kMarginRows) * stride_; }

  int width_ = 0;
  int height_ = 0;
  int stride_ = 0;
  Buffer<float> values_;
};

}  // namespace reconstruct
