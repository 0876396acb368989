#include "registration/features.h"

#include <opencv2/features2d.hpp>

#include "core/opencv_view.h"

namespace reconstruct {

Features sift_features(const PyramidLevel& image) {
  constexpr int kMaxKeypoints = 400;
  constexpr int kLayersPerOctave = 3;
  constexpr double kMinContrast =
      0.015;  // Below OpenCV's default: indoor walls and blurred frames are faint.
  cv::Mat grey;
  as_mat(image.intensity).convertTo(grey, CV_8U);
  std::vector<cv::KeyPoint> keypoints;
  cv::Mat descriptors;
  cv::SIFT::create(kMaxKeypoints, kLayersPerOctave, kMinContrast)
      ->detectAndCompute(grey, cv::noArray(), keypoints, descriptors);

  Features features{{}, Descriptors(descriptors.rows, descriptors.cols)};
  for (int i = 0; i < descriptors.rows; ++i) {
    const cv::Point2f pixel =
        keypoints[i].pt - cv::Point2f(0.25F, 0.25F);  // OpenCV's upsampling shifts them.
    const std::optional<Eigen::Vector3f> point = image.depth.point_at(pixel.x, pixel.y);
    if (!point) continue;
    const Eigen::Map<const Eigen::RowVectorXf> histogram(descriptors.ptr<float>(i), descriptors.cols);
    features.descriptors.row(features.points.size()) =
        (histogram / std::max(histogram.sum(), 1.0F)).cwiseSqrt();
    features.points.push_back(*point);
  }
  features.descriptors.conservativeResize(features.points.size(), Eigen::NoChange);
  return features;
}

}  // namespace reconstruct
