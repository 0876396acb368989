#include "registration/features.h"

#include <opencv2/features2d.hpp>

#include "core/opencv_view.h"

namespace reconstruct {

Features sift_keypoints(const Plane& intensity, int count) {
  constexpr int kLayersPerOctave = 3;
  constexpr double kMinContrast =
      0.015;  // Below OpenCV's default: indoor walls and blurred frames are faint.
  cv::Mat grey;
  as_mat(intensity).convertTo(grey, CV_8U);
  std::vector<cv::KeyPoint> keypoints;
  cv::Mat descriptors;
  cv::SIFT::create(count, kLayersPerOctave, kMinContrast)
      ->detectAndCompute(grey, cv::noArray(), keypoints, descriptors);

  Features features{{}, Descriptors(descriptors.rows, descriptors.cols)};
  for (int i = 0; i < descriptors.rows; ++i) {
    const Eigen::Map<const Eigen::RowVectorXf> histogram(descriptors.ptr<float>(i), descriptors.cols);
    features.descriptors.row(i) = (histogram / std::max(histogram.sum(), 1.0F)).cwiseSqrt();
    // OpenCV's upsampling shifts them.
    features.points.emplace_back(keypoints[i].pt.x - 0.25F, keypoints[i].pt.y - 0.25F, 0);
  }
  return features;
}

Features lifted(const Features& keypoints, const DepthImage& depth) {
  Features features;
  std::vector<int> rows;
  for (int i = 0; i < std::ssize(keypoints.points); ++i) {
    const std::optional<Eigen::Vector3f> point =
        depth.point_at(keypoints.points[i].x(), keypoints.points[i].y());
    if (!point) continue;
    features.points.push_back(*point);
    rows.push_back(i);
  }
  features.descriptors = keypoints.descriptors(rows, Eigen::all);
  return features;
}

Features sift_features(const PyramidLevel& image, int count) {
  return lifted(sift_keypoints(image.intensity, count), image.depth);
}

}  // namespace reconstruct
