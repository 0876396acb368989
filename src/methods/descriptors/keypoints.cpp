#include "methods/descriptors/keypoints.h"

#include <opencv2/imgproc.hpp>

#include "core/opencv_view.h"

namespace reconstruct {

std::vector<cv::Point> strongest_corners(const Image<uint8_t>& grey, int count, double spacing) {
  constexpr double kMinQuality = 0.002;  // Of the strongest, which may be far better lit than the rest.
  constexpr int kWindow = 5;             // pixels
  std::vector<cv::Point> corners;
  cv::goodFeaturesToTrack(as_mat(grey), corners, count, kMinQuality, spacing, cv::noArray(), kWindow);
  return corners;
}

Features learned_keypoints(Frame frame, const DescriptorNetwork& network, int count) {
  frame = with_pixels(std::move(frame));
  const DescriptorImage described = network.describe(frame.colour);
  const std::vector<cv::Point> corners = strongest_corners(frame.grey, count, described.stride.minCoeff());
  Features features{{}, Descriptors(corners.size(), network.dimensions())};
  for (const cv::Point& corner : corners) {
    features.descriptors.row(features.points.size()) = described.at(corner.x, corner.y);
    features.points.emplace_back(corner.x, corner.y, 0);
  }
  return features;
}

}  // namespace reconstruct
