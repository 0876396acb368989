#include "tracking/corners.h"

#include <opencv2/features2d.hpp>
#include <utility>

#include "core/opencv_view.h"
#include "registration/matching.h"

namespace reconstruct {
namespace {

cv::Mat descriptor_rows(const OrbCorners& corners) {
  return {static_cast<int>(corners.descriptors.size()), sizeof corners.descriptors.front(), CV_8U,
          const_cast<uint8_t*>(corners.descriptors.front().data())};
}

}  // namespace

OrbCorners::OrbCorners(const PyramidLevel& image) {
  constexpr int kMostCorners = 300;
  constexpr float kScaleStep = 1.4F;
  constexpr int kScales = 3;
  constexpr int kPatch = 19;  // pixels; the usual 31 would leave out a third of a working image
  constexpr int kMinContrast = 8;
  cv::Mat grey;
  as_mat(image.intensity).convertTo(grey, CV_8U);
  std::vector<cv::KeyPoint> keypoints;
  cv::Mat rows;
  cv::ORB::create(kMostCorners, kScaleStep, kScales, kPatch, 0, 2, cv::ORB::FAST_SCORE, kPatch, kMinContrast)
      ->detectAndCompute(grey, cv::noArray(), keypoints, rows);
  for (int i = 0; i < rows.rows; ++i) {
    if (const auto point = image.depth.point_at(keypoints[i].pt.x, keypoints[i].pt.y)) {
      points.push_back(*point);
      std::copy_n(rows.ptr(i), rows.cols, descriptors.emplace_back().begin());
    }
  }
}

std::optional<Pose> align_corners(const OrbCorners& source, const OrbCorners& target, double scene_depth) {
  constexpr float kMostDifferentBits = 64;
  if (source.points.empty() || target.points.empty()) return std::nullopt;
  std::vector<cv::DMatch> pairs;
  cv::BFMatcher(cv::NORM_HAMMING, true).match(descriptor_rows(source), descriptor_rows(target), pairs);
  std::erase_if(pairs, [](const cv::DMatch& pair) { return pair.distance > kMostDifferentBits; });
  Matches matches{Eigen::Matrix3Xd(3, pairs.size()), Eigen::Matrix3Xd(3, pairs.size())};
  for (int i = 0; i < matches.size(); ++i) {
    matches.source.col(i) = source.points[pairs[i].queryIdx].cast<double>();
    matches.target.col(i) = target.points[pairs[i].trainIdx].cast<double>();
  }
  return align_by_ransac(matches, kSparseInlierDistance * scene_depth);
}

OdometryMethod started_by_corners(OdometryMethod method) {
  method.locate = [locate = method.locate](const TrackingProblem& problem) -> std::optional<Alignment> {
    const auto detect = [](HeldFrame& frame) { return OrbCorners(frame.pyramid().front()); };
    const std::optional<Pose> matched = align_corners(
        problem.current.derived(detect), problem.reference.derived(detect), problem.sensor.scene_depth);
    if (!matched) return locate(problem);
    TrackingProblem started = problem;
    started.if_resting = std::exchange(started.if_moving, *matched);
    return locate(started);
  };
  return method;
}

}  // namespace reconstruct
