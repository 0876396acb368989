#include "calibration/movers.h"

#include <opencv2/imgproc.hpp>

#include "calibration/mover_evidence.h"
#include "core/cache.h"
#include "core/opencv_view.h"
#include "core/parallel.h"
#include "core/statistics.h"

namespace reconstruct {
namespace {

constexpr size_t kCoarseFramesInMemory = 256;

/// As many frames as take the time of `count` at 30 Hz. Stills that are seconds apart are simply counted.
int frames_lasting(int count, Seconds period) {
  const double scale = period < Seconds(1) ? std::clamp(Timeline::kUsualPeriod / period, 0.3, 2.0) : 1;
  return std::max(1L, std::lround(count * scale));
}

Frame without(Frame frame, const cv::Mat1b& mask) {
  Plane inverse_depth(mask.cols, mask.rows);
  as_mat(frame.inverse_depth).copyTo(as_mat(inverse_depth), mask == 0);
  frame.inverse_depth = std::move(inverse_depth);
  if (frame.unseen.empty()) frame.unseen = {mask.cols, mask.rows};
  as_mat(frame.unseen).setTo(255, mask);
  return frame;
}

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
MotionEvidence evidence_from_neighbours(int frame, const Cache<CoarseFrame>& coarse,
                                        const std::vector<Path>& paths, Seconds period) {
  const auto own = coarse(frame);
  const cv::Mat1b background = ~nearer_part(own->images.depth.inverse_depth);
  MotionEvidence all{cv::Mat1b::zeros(background.size()), {}, cv::Mat1b::zeros(background.size())};
  for (const int gap : {-20, -8, -3, 3, 8, 20}) {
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

/// One frame, while its mask is being found.
struct MaskState {
  cv::Mat1b mask;
  int carried_for = 0;  ///< Frames since most of the mask was seen to move.
};

bool is_of_a_movers_size(const cv::Mat1b& seeds) {
  constexpr double kMinShare = 0.01;  // Of the view.
  // If more than this share seems to move, it is more likely that the path is wrong.
  constexpr double kMaxShare = 0.6;
  const double area = share(cv::countNonZero(seeds), seeds.total());
  return area >= kMinShare && area < kMaxShare;
}

/// Propagates a mask to the next frame. Someone who pauses gives no motion evidence, but is still about where
/// they were a moment ago.
void carry_on(const CoarseFrame& last, const MaskState& before, const CoarseFrame& frame, int max_frames,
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
  if (before.carried_for >= max_frames || !is_of_a_movers_size(seeds)) return;
  const cv::Mat1b mask = whole_movers(frame, seeds, ~reach);
  if (!stands_out(frame, mask)) return;
  if (state.mask.empty() || cv::countNonZero(state.mask & mask) < kMostly * cv::countNonZero(mask))
    state.carried_for = before.carried_for + 1;
  state.mask = state.mask.empty() ? mask : cv::Mat1b(state.mask | mask);
}

}  // namespace

void Movers::add(int frame, const uint8_t* mask) {
  std::vector<int> runs{0};
  for (int i = 0; i < width * height; ++i) {
    if ((mask[i] != 0) == (runs.size() % 2 == 1)) runs.push_back(0);
    ++runs.back();
  }
  masks.push_back({frame, std::move(runs)});
}

std::vector<int> Movers::frames() const {
  return map_in_turn(masks.size(), [&](size_t i) { return masks[i].frame; });
}

Frame Movers::removed_from(Frame frame, int position) const {
  const auto found = std::ranges::lower_bound(masks, position, {}, &MoverMask::frame);
  if (found == masks.end() || found->frame != position) return frame;
  std::vector<uint8_t> pixels;
  for (size_t i = 0; i < found->runs.size(); ++i) pixels.insert(pixels.end(), found->runs[i], i % 2);
  pixels.resize(static_cast<size_t>(width) * height);
  cv::Mat1b mask;
  cv::resize(cv::Mat1b(height, width, pixels.data()), mask, as_mat(frame.inverse_depth).size(), 0, 0,
             cv::INTER_NEAREST);
  return without(std::move(frame), mask);
}

double Movers::views_covered() const {
  double pixels = 0;
  for (const MoverMask& mask : masks) {
    for (size_t i = 1; i < mask.runs.size(); i += 2) pixels += mask.runs[i];
  }
  return share(pixels, width * height);
}

std::vector<int> suspect_frames(const Frames& frames, const Path& path) {
  constexpr double kMaxSeenThrough = 0.02;  // Of the view.
  constexpr double kMaxMismatched = 0.15;
  const int step = std::clamp(frames.count() / 3, 1, frames_lasting(8, frames.timeline.period()));
  const Cache<CoarseFrame> coarse(kCoarseFramesInMemory, [&](int i) { return CoarseFrame(frames, i); });
  const std::vector<int> doubts = parallel_map((frames.count() - 1) / step, [&](int probe) {
    for (const auto& [frame, other] :
         {std::pair(probe * step, (probe + 1) * step), {(probe + 1) * step, probe * step}}) {
      const std::optional<Pose> motion = motion_along(path, frame, other);
      if (!motion) return 1;
      const auto [through, same, confirmed] = motion_evidence(*coarse(frame), *coarse(other), *motion);
      if (cv::countNonZero(through) > kMaxSeenThrough * same.total() ||
          cv::countNonZero(same & ~confirmed) > kMaxMismatched * same.total())
        return 1;
    }
    return 0;
  });
  std::vector<int> suspects;
  for (int probe = 0; probe < std::ssize(doubts); ++probe) {
    if (doubts[probe] == 0) continue;
    for (int frame = std::max(probe - 2, 0) * step; frame < std::min((probe + 3) * step, frames.count());
         ++frame)
      suspects.push_back(frame);
  }
  sort_and_drop_repeats(suspects);
  return suspects;
}

Path path_of_background(const Frames& frames, const std::vector<int>& suspects, const Path& known,
                        const std::function<Path(const Frames&, const Path&)>& track) {
  const int margin = frames_lasting(8, frames.timeline.period());
  std::vector<int> needed;
  for (const int suspect : suspects) {
    for (int frame = std::max(suspect - margin, needed.empty() ? 0 : needed.back() + 1);
         frame <= std::min(suspect + margin, frames.count() - 1); ++frame)
      needed.push_back(frame);
  }
  Frames background = frames;
  background.load = [&](int position, WithColour colour) {
    Frame frame = frames.load(position, colour);
    if (!std::ranges::binary_search(suspects, position)) return frame;
    cv::Mat1b near = nearer_part(frame.inverse_depth);
    cv::dilate(near, near, cv::Mat1b::ones(5, 5));
    return without(std::move(frame), near);
  };
  const Path found = track(background.subset(needed),
                           map_in_turn(needed.size(), [&](size_t i) { return known[needed[i]]; }));
  Path path(frames.count());
  for (size_t i = 0; i < needed.size(); ++i) path[needed[i]] = found[i];
  return path;
}

Movers find_movers(const Frames& frames, const std::vector<int>& suspects, const std::vector<Path>& paths) {
  const Cache<CoarseFrame> coarse(kCoarseFramesInMemory, [&](int i) { return CoarseFrame(frames, i); });
  const Seconds period = frames.timeline.period();
  Movers movers{coarse(0)->nearest.cols, coarse(0)->nearest.rows};
  std::vector<MaskState> states(frames.count());
  parallel_for("what moves", suspects.size(), [&](size_t i) {
    const MotionEvidence evidence = evidence_from_neighbours(suspects[i], coarse, paths, period);
    if (is_of_a_movers_size(evidence.seen_through))
      states[suspects[i]].mask =
          whole_movers(*coarse(suspects[i]), evidence.seen_through, evidence.confirmed);
  });
  const auto carry = [&](int from, int to) {
    if (!states[from].mask.empty())
      carry_on(*coarse(from), states[from], *coarse(to), frames_lasting(30, period), states[to]);
  };
  for (int frame = 1; frame < frames.count(); ++frame) carry(frame - 1, frame);
  for (int frame = frames.count() - 1; frame > 0; --frame) carry(frame, frame - 1);
  for (int frame = 0; frame < frames.count(); ++frame) {
    if (!states[frame].mask.empty()) movers.add(frame, states[frame].mask.data);
  }
  return movers;
}

std::vector<double> shares_explained(const Frames& frames, const std::vector<int>& some, const Path& path) {
  const int gap = frames_lasting(8, frames.timeline.period());
  return parallel_map(some.size(), [&](size_t i) {
    const int other = some[i] + (some[i] + gap < frames.count() ? gap : -gap);
    const std::optional<Pose> motion = motion_along(path, some[i], other);
    if (!motion) return 0.0;
    const MotionEvidence evidence =
        motion_evidence(CoarseFrame(frames, some[i]), CoarseFrame(frames, other), *motion);
    return share(cv::countNonZero(evidence.confirmed) - cv::countNonZero(evidence.seen_through),
                 evidence.confirmed.total());
  });
}

}  // namespace reconstruct
