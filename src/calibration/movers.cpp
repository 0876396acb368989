#include "calibration/movers.h"

#include <opencv2/imgproc.hpp>

#include "calibration/mover_masks.h"
#include "core/cache.h"
#include "core/opencv_view.h"
#include "core/parallel.h"
#include "core/statistics.h"

namespace reconstruct {
namespace {

constexpr size_t kCoarseFramesInMemory = 256;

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
  return without(std::move(frame), cv::Mat1b(height, width, pixels.data()));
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
    return std::ranges::binary_search(suspects, position) ? background_of(std::move(frame)) : frame;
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
    states[suspects[i]].mask = moving_in(suspects[i], std::cref(coarse), paths, period);
  });
  const auto carry = [&](int from, int to) {
    if (!states[from].mask.empty()) carry_on(*coarse(from), states[from], *coarse(to), period, states[to]);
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
