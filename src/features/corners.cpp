#include "features/corners.h"

#include <opencv2/features2d.hpp>

#include "core/opencv_view.h"

namespace reconstruct {

Cloud coloured_corners(const PyramidLevel& image, const Image<Rgb>& colour) {
  constexpr size_t kPoints = 3000;
  constexpr int kMinContrast = 4;  // grey levels
  cv::Mat grey;
  as_mat(image.intensity).convertTo(grey, CV_8U);
  std::vector<cv::KeyPoint> corners;
  cv::FAST(grey, corners, kMinContrast);
  std::stable_sort(corners.begin(), corners.end(),
                   [](const auto& a, const auto& b) { return a.response > b.response; });

  Cloud cloud;
  const auto add = [&](int x, int y) {
    const std::optional<Eigen::Vector3f> point = image.depth.point_at(x, y);
    if (!point) return;
    cloud.points.push_back(*point);
    cloud.colours.emplace_back(Eigen::Vector3<uint8_t>(colour.row(y)[x].data()).cast<float>() / 255);
  };
  for (const cv::KeyPoint& corner : corners) {
    if (cloud.points.size() < kPoints) add(corner.pt.x, corner.pt.y);
  }
  if (cloud.points.size() == kPoints) return cloud;
  const int step = std::ceil(std::sqrt(static_cast<double>(grey.total()) / (kPoints - cloud.points.size())));
  for (int y = step / 2; y < grey.rows; y += step) {
    for (int x = step / 2; x < grey.cols; x += step) add(x, y);
  }
  return cloud;
}

}  // namespace reconstruct
