#include "calibration/mover_evidence.h"

#include <opencv2/imgproc.hpp>

#include "core/opencv_view.h"
#include "core/statistics.h"
#include "registration/fit_levels.h"

namespace reconstruct {
namespace {

/// Keeps the connected parts of a mask that are too large to be noise along depth edges. Shiny and dark
/// surfaces have wrong depth but keep their colour, so a share of each part must also be `recoloured`.
cv::Mat1b solid_parts(const cv::Mat1b& mask, const cv::Mat1b& recoloured) {
  constexpr double kMinShare = 0.01;  // Of the view.
  constexpr double kMinRecoloured = 0.2;
  cv::Mat1b solid;
  cv::morphologyEx(mask, solid, cv::MORPH_OPEN, {});
  cv::Mat1i labels;
  for (int label = cv::connectedComponents(solid, labels) - 1; label > 0; --label) {
    const cv::Mat1b patch = labels == label;
    if (const int area = cv::countNonZero(patch);
        area < kMinShare * mask.total() || cv::countNonZero(patch & recoloured) < kMinRecoloured * area)
      solid.setTo(0, patch);
  }
  return solid;
}

}  // namespace

CoarseFrame::CoarseFrame(const Pyramid& pyramid) {
  images = *std::find_if(pyramid.begin(), pyramid.end() - 1, [](const PyramidLevel& level) {
    return level.depth.camera.pixels() <= kRegionPixels;
  });
  cv::dilate(as_mat(images.depth.inverse_depth).clone(), nearest, cv::Mat1b::ones(5, 5));
  cv::erode(as_mat(images.depth.inverse_depth).clone(), furthest, {});
  cv::dilate(as_mat(images.intensity).clone(), brightest, {});
  cv::erode(as_mat(images.intensity).clone(), darkest, {});
}

MotionEvidence motion_evidence(const CoarseFrame& frame, const CoarseFrame& other,
                               const Pose& other_from_frame) {
  // A point is seen through if the other frame's surface lies this share of its depth further away, beyond
  // twice the tolerance.
  constexpr float kClearance = 0.06F;
  constexpr float kGreyTolerance = 8;
  const DepthImage& depth = frame.images.depth;
  const cv::Size size = frame.nearest.size();
  MotionEvidence evidence{cv::Mat1b::zeros(size), cv::Mat1b::zeros(size), cv::Mat1b::zeros(size)};
  const kernels::Rigid pose = kernels::to_rigid(other_from_frame);
  std::vector<std::pair<cv::Point, cv::Point>> matches;
  std::vector<float> gains;
  for (int y = 0; y < size.height; ++y) {
    for (int x = 0; x < size.width; ++x) {
      const float inverse = depth.inverse_depth.row(y)[x];
      if (inverse <= 0) continue;
      const kernels::Vec3 point =
          transform(pose, (1 / inverse) * kernels::scalar::pixel_ray(depth.camera, x, y));
      const auto at = project(depth.camera, point);
      const cv::Point there(cvRound(at.u), cvRound(at.v));
      if (!at.inside || other.furthest(there) <= 0) continue;
      const float tolerance = 2 * kernels::scalar::depth_tolerance(depth.noise, point.z);
      if (other.nearest(there) * (point.z * (1 + kClearance) + tolerance) < 1)
        evidence.seen_through(y, x) = 255;
      matches.emplace_back(cv::Point(x, y), there);
      if (other.nearest(there) * (point.z + tolerance) < 1 ||
          other.furthest(there) * (point.z - tolerance) > 1)
        continue;
      evidence.same_surface(y, x) = 255;
      gains.push_back((other.images.intensity.row(there.y)[there.x] + 1) /
                      (frame.images.intensity.row(y)[x] + 1));
    }
  }
  const float gain = gains.empty() ? 1 : median(gains);
  cv::Mat1b recoloured = cv::Mat1b::zeros(size);
  const bool has_colour = frame.images.has_colour && other.images.has_colour;
  for (const auto& [here, there] : matches) {
    const float grey = gain * frame.images.intensity.row(here.y)[here.x];
    const bool alike =
        grey > other.darkest(there) - kGreyTolerance && grey < other.brightest(there) + kGreyTolerance;
    if (!has_colour || alike) evidence.confirmed(here) = evidence.same_surface(here);
    if (!has_colour || !alike) recoloured(here) = 255;
  }
  evidence.seen_through = solid_parts(evidence.seen_through, recoloured);
  return evidence;
}

bool stands_out(const CoarseFrame& frame, const cv::Mat1b& mask) {
  constexpr double kFurther = 0.9;  // Of the inverse depth.
  constexpr double kMostly = 0.7;
  const cv::Mat1f depth = as_mat(frame.images.depth.inverse_depth);
  cv::Mat1b outline;
  cv::dilate(mask, outline, {});
  outline &= ~mask & (depth > 0);
  cv::Mat1f within = cv::Mat1f::zeros(depth.size());
  depth.copyTo(within, mask);
  cv::dilate(within, within, cv::Mat1b::ones(9, 9));
  return cv::countNonZero(outline & (depth < kFurther * within)) > kMostly * cv::countNonZero(outline);
}

cv::Mat1b whole_movers(const CoarseFrame& frame, const cv::Mat1b& seeds, const cv::Mat1b& confirmed) {
  constexpr float kSameSurface = 0.04F;  // Of the inverse depth, between neighbours.
  constexpr float kBodyDepth = 0.25F;    // Of the inverse depth, from the seed.
  const cv::Mat1f depth = as_mat(frame.images.depth.inverse_depth);
  cv::Mat1b still;
  cv::morphologyEx(confirmed, still, cv::MORPH_OPEN, {});
  cv::Mat1b mask = seeds.clone();
  cv::Mat1f origins = depth.clone();
  std::vector<cv::Point> front;
  cv::findNonZero(seeds, front);
  for (int step = 0; step < depth.cols / 3; ++step) {
    for (const cv::Point& from : std::exchange(front, {})) {
      for (const cv::Point& way : {cv::Point(1, 0), {-1, 0}, {0, 1}, {0, -1}}) {
        const cv::Point to = from + way;
        if (!to.inside({{}, depth.size()}) || mask(to) != 0 || still(to) != 0) continue;
        if (std::abs(depth(to) - depth(from)) > kSameSurface * depth(from) ||
            std::abs(depth(to) - origins(from)) > kBodyDepth * origins(from))
          continue;
        mask(to) = 255;
        origins(to) = origins(from);
        front.push_back(to);
      }
    }
  }
  cv::morphologyEx(mask, mask, cv::MORPH_CLOSE, cv::Mat1b::ones(7, 7));
  cv::dilate(mask, mask, cv::Mat1b::ones(5, 5));
  return mask;
}

}  // namespace reconstruct
