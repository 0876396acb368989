#pragma once

#include <Eigen/Geometry>
#include <vector>

namespace reconstruct {

inline constexpr int kNoLabel = -1;

/// An object that a detector found in a frame.
struct Detection {
  Eigen::AlignedBox2f box;  ///< In pixels.
  int label = kNoLabel;
  float score = 0;  ///< From 0 to 1.
};

/// By frame. A frame without any is taken as one that the detector has not looked at.
using DetectionsByFrame = std::vector<std::vector<Detection>>;

}  // namespace reconstruct
