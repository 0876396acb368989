#include "calibration/mover_masks.h"

#include <opencv2/imgproc.hpp>

#include "core/opencv_view.h"
#include "core/statistics.h"

namespace reconstruct {
namespace {

/// Masks the pixels that are nearer than about the median, or far nearer than the background. A moving thing
/// occludes the scene, so it is usually among them.
cv::Mat1b nearer_part(const Plane& inverse_depth) {
  const cv::Mat1f image = as_mat(inverse_depth);
  std::vector<float> some;
  for (int y = 0; y < image.rows; y += 4) {
    for (int x = 0; x < image.cols; x += 4) some.push_back(image(y, x));
  }
  std::erase(some, 0.0F);
  return image > std::min(1.1 * median(some), 1.6 * quantile(some, 0.3));
}

/// Combines the motion evidence from several frames shortly before and after one frame.
MotionEvidence evidence_from_neighbours(int frame, const CoarseFrames& coarse, const std::vector<Path>& paths,
                                        Seconds period) {
  const auto own = coarse(frame);
  const cv::Mat1b background = ~nearer_part(own->images.depth.inverse_depth);
  MotionEvidence all{cv::Mat1b::zeros(background.size()), {}, cv::Mat1b::zeros(background.size())};
  for (const int gap : {-kFurthestWitness, -8, -3, 3, 8, kFurthestWitness}) {
    const int other = frame + (gap < 0 ? -1 : 1) * frames_lasting(std::abs(gap), period);
    std::optional<MotionEvidence> best;
    for (const Path& path : paths) {
      const std::optional<Pose> motion = motion_along(path, frame, other);
      if (!motion) continue;
      const MotionEvidence evidence = motion_evidence(*own, *coarse(other), *motion);
      if (!best ||
          cv::countNonZero(evidence.confirmed & background) > cv::countNonZero(best->confirmed & background))
        best = evidence;
    }
    if (!best) continue;
    all.seen_through |= best->seen_through;
    if (std::abs(gap) > 3) all.confirmed |= best->confirmed;
  }
  return all;
}

bool is_of_a_movers_size(const cv::Mat1b& seeds) {
  constexpr double kMinShare = 0.01;  // Of the view.
  // If more than this share seems to move, it is more likely that the path is wrong.
  constexpr double kMaxShare = 0.6;
  const double area = share(cv::countNonZero(seeds), seeds.total());
  return area >= kMinShare && area < kMaxShare;
}

}  // namespace

int frames_lasting(int count, Seconds period) {
  const double scale = period < Seconds(1) ? std::clamp(Timeline::kUsualPeriod / period, 0.3, 2.0) : 1;
  return std::max(1L, std::lround(count * scale));
}

Frame without(Frame frame, const cv::Mat1b& given) {
  cv::Mat1b mask;
  cv::resize(given, mask, as_mat(frame.inverse_depth).size(), 0, 0, cv::INTER_NEAREST);
  Plane inverse_depth(mask.cols, mask.rows);
  as_mat(frame.inverse_depth).copyTo(as_mat(inverse_depth), mask == 0);
  frame.inverse_depth = std::move(inverse_depth);
  if (frame.unseen.empty()) frame.unseen = {mask.cols, mask.rows};
  as_mat(frame.unseen).setTo(255, mask);
  return frame;
}

Frame background_of(Frame frame) {
  cv::Mat1b near = nearer_part(frame.inverse_depth);
  cv::dilate(near, near, cv::Mat1b::ones(5, 5));
  return without(std::move(frame), near);
}

cv::Mat1b moving_in(int frame, const CoarseFrames& coarse, const std::vector<Path>& paths, Seconds period) {
  const MotionEvidence evidence = evidence_from_neighbours(frame, coarse, paths, period);
  if (!is_of_a_movers_size(evidence.seen_through)) return {};
  return whole_movers(*coarse(frame), evidence.seen_through, evidence.confirmed);
}

void carry_on(const CoarseFrame& last, const MaskState& before, const CoarseFrame& frame, Seconds period,
              MaskState& state) {
  constexpr double kSameDepth = 0.06;
  constexpr double kMostly = 0.8;
  const cv::Mat1f depth = as_mat(frame.images.depth.inverse_depth);
  cv::Mat1b seeds;
  cv::Mat1b reach;
  cv::erode(before.mask, seeds, cv::Mat1b::ones(7, 7));
  cv::dilate(before.mask, reach, cv::Mat1b::ones(5, 5));
  seeds &= nearer_part(frame.images.depth.inverse_depth) &
           (cv::abs(depth - as_mat(last.images.depth.inverse_depth)) < kSameDepth * depth);
  if (before.carried_for >= frames_lasting(30, period) || !is_of_a_movers_size(seeds)) return;
  const cv::Mat1b mask = whole_movers(frame, seeds, ~reach);
  if (!stands_out(frame, mask)) return;
  if (state.mask.empty() || cv::countNonZero(state.mask & mask) < kMostly * cv::countNonZero(mask))
    state.carried_for = before.carried_for + 1;
  state.mask = state.mask.empty() ? mask : cv::Mat1b(state.mask | mask);
}

}  // namespace reconstruct
