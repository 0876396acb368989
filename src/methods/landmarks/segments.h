#pragma once

#include "tracking/method.h"

namespace reconstruct {

/// A straight edge of an image, in pixels. It is directed so that its brighter side is always on the same
/// side.
struct LineSegment {
  Eigen::Vector2f from;
  Eigen::Vector2f to;

  float length() const { return (to - from).norm(); }
};

/// The longest, longest first. They are found once for each frame.
const std::vector<LineSegment>& segments_of(HeldFrame& frame);

}  // namespace reconstruct
