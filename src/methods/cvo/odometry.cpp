#include "methods/cvo/odometry.h"

#include <opencv2/features2d.hpp>

#include "core/opencv_view.h"
#include "methods/cvo/kernel_correlation.h"

namespace reconstruct {
namespace {

/// ℓ, in scene depths.
constexpr std::array kLengths{0.1, 0.05, 0.025, kFinestCvoLength};
constexpr size_t kNarrowStart = 2;

/// About 3,000 points with their colours, in the camera frame: the strongest FAST corners that have depth,
/// and where the image has too few, a regular grid as well.
Cloud coloured_corners(const HeldFrame& frame) {
  constexpr size_t kPoints = 3000;
  constexpr int kMinContrast = 4;  // grey levels
  const PyramidLevel image = frame.pyramid().front().on(cpu_backend());
  const Image<Rgb>& colour = frame.colour();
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
    const Rgb pixel = colour.empty() ? Rgb{kPlainGrey, kPlainGrey, kPlainGrey} : colour.row(y)[x];
    cloud.colours.emplace_back(Eigen::Vector3<uint8_t>(pixel.data()).cast<float>() / 255);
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

/// A vote leaves what its score lacks of 1 to no class.
void add_classes(const FrameLabels& labels, const Camera& camera, Cloud& cloud) {
  if (!labels) return;
  std::vector<VoteTally> tallies(cloud.points.size());
  for (size_t i = 0; const Eigen::Vector3f& point : cloud.points) {
    const auto pixel = kernels::scalar::project(camera, {point.x(), point.y(), point.z()});
    const Vote vote = pixel.inside ? labels({pixel.u, pixel.v}) : Vote();
    tallies[i].add(vote);
    tallies[i++].add({kNoLabel, 1 - vote.score});
  }
  cloud.descriptors = class_distributions(tallies);
}

Alignment anneal(const TrackingProblem& problem, Pose reference_from_current, size_t first_length) {
  const Camera& camera = problem.sensor.camera;
  for (size_t i = first_length; i < kLengths.size(); ++i) {
    const double length = kLengths[i] * problem.sensor.scene_depth;
    reference_from_current = maximise_correlation(
        shared_with(camera, reference_from_current, corners_of(problem.current), length).cloud,
        shared_with(camera, reference_from_current.inverse(), corners_of(problem.reference), length),
        reference_from_current, length);
  }
  return problem.assess(reference_from_current);
}

}  // namespace

const Cloud& corners_of(HeldFrame& frame) { return frame.derived(coloured_corners); }

IndexedCloud shared_with(const Camera& camera, const Pose& camera_from_cloud, const Cloud& cloud,
                         double length) {
  std::vector<int> seen;
  for (int i = 0; i < std::ssize(cloud.points); ++i) {
    const Eigen::Vector3f point = camera_from_cloud.cast<float>() * cloud.points[i];
    if (kernels::scalar::project(camera, {point.x(), point.y(), point.z()}).inside) seen.push_back(i);
  }
  return {kernel_points(cloud, seen), length / 2};
}

OdometryMethod cvo_odometry(ClassesByTime classes, double mismatch_weight) {
  const auto locate = [classes = std::move(classes), mismatch_weight](const TrackingProblem& problem) {
    for (HeldFrame* frame : {&problem.reference, &problem.current}) {
      frame->derived([&](HeldFrame& held) {
        Cloud cloud = coloured_corners(held);
        cloud.mismatch_weight = mismatch_weight;
        if (classes) add_classes(classes(held.time), problem.sensor.camera, cloud);
        return cloud;
      });
    }
    Alignment best = anneal(problem, problem.if_moving, kNarrowStart);
    for (const Pose& guess : {problem.if_moving, problem.if_resting}) {
      if (!best.beyond_doubt()) best = better_of(best, anneal(problem, guess, 0));
    }
    return std::optional(best);
  };
  return {locate, WithColour::kYes};
}

}  // namespace reconstruct
