#include "odometry/track_sequence.h"

#include "core/parallel.h"
#include "core/progress.h"

namespace reconstruct {
namespace {

constexpr int kChunkFrames = 100;

/// `chunk` starts with the last frame of `frames`, which keeps its link to the past if it has one.
void append_chunk(const std::vector<TrackedFrame>& chunk, std::vector<TrackedFrame>& frames) {
  const int first = frames.size() - 1;
  if (frames.back().status == TrackingStatus::kLost) frames.back() = chunk.front();
  for (size_t i = 1; i < chunk.size(); ++i) {
    frames.push_back(chunk[i]);
    if (chunk[i].reference >= 0) frames.back().reference += first;
  }
}

}  // namespace

Odometry track_sequence(const Frames& frames, const OdometryOptions& options,
                        const AlignmentOptions& alignment, const Memo<std::vector<TrackedFrame>>& memo) {
  const int count = frames.count;
  Progress progress("tracking", count);
  const auto chunks = parallel_map((count + kChunkFrames - 2) / kChunkFrames, [&](size_t chunk) {
    const int first = static_cast<int>(chunk) * kChunkFrames;
    return memo("frames from " + std::to_string(first), [&] {
      Tracker tracker(frames.sensor, options, alignment);
      for (int i = first; i <= std::min(first + kChunkFrames, count - 1); ++i) {
        Frame frame = frames.load(i, odometry_method(options.method()).colour);
        tracker.add(build_pyramid(frame, frames.sensor, *frames.backend), std::move(frame.colour));
        if (i > first) progress.advance();
      }
      return tracker.frames();
    });
  });
  std::vector<TrackedFrame> tracked(1);
  for (const auto& chunk : chunks) append_chunk(chunk, tracked);
  if (count == 1) tracked.front().status = TrackingStatus::kStart;
  return Odometry(std::move(tracked));
}

}  // namespace reconstruct
