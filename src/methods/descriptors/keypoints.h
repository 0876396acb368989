#pragma once

#include <opencv2/core.hpp>

#include "methods/descriptors/network.h"
#include "sensor/frame.h"

namespace reconstruct {

/// The strongest Shi-Tomasi corners, at least `spacing` pixels apart.
std::vector<cv::Point> strongest_corners(const Image<uint8_t>& grey, int count, double spacing);

/// The network's descriptors of at most `count` corners. Their points are (u, v, 0), in pixels.
Features learned_keypoints(Frame frame, const DescriptorNetwork& network, int count);

}  // namespace reconstruct
