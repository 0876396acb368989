#include "tracking/tracker.h"

#include <algorithm>
#include <utility>

#include "core/progress.h"

namespace reconstruct {
namespace {

constexpr int kChunkFrames = 100;
// In scene depths for one step. A doubtful alignment that is further than this from the device's motion is
// false.
constexpr double kMaxDeviceError = 0.05;
// Constant velocity is extrapolated over at most this many times the last interval.
constexpr double kMaxExtrapolation = 4;
// At most this many frames without colour are passed over in a row, since the velocity says little about
// later ones.
constexpr int kMaxPassedOver = 5;

bool has_pose(const TrackedFrame& frame) { return frame.status != TrackingStatus::kLost; }

std::shared_ptr<HeldFrame> hold(const Frames& frames, int position, const TrackerSetup& setup) {
  Frame frame = frames.load(position, setup.method.colour);
  auto held = std::make_shared<HeldFrame>(position, build_pyramid(frame, frames.sensor, *setup.backend),
                                          std::move(frame.colour));
  held->time = frames.stamp(position);
  return held;
}

void add_frame(const Frames& frames, int position, const TrackerSetup& setup, Tracker& tracker) {
  Frame frame = frames.load(position, setup.method.colour);
  tracker.add(build_pyramid(frame, frames.sensor, *setup.backend), frames.stamp(position),
              frames.depth_near(position), std::move(frame.colour));
}

/// The frame that two chunks share. All later poses depend on it, so a frame with colour is chosen if one is
/// near.
int chunk_boundary(int chunk, const Frames& frames) {
  const int usual = chunk * kChunkFrames;
  if (usual >= frames.count() - 1) return frames.count() - 1;
  for (int frame = usual; frame >= std::max(usual - kMaxPassedOver, 0); --frame) {
    if (frames.has_colour(frame)) return frame;
  }
  return usual;
}

/// `chunk` starts with the last frame of `frames`, which keeps its link to the past if it has one.
void append_chunk(const std::vector<TrackedFrame>& chunk, std::vector<TrackedFrame>& frames) {
  const int first = frames.size() - 1;
  if (frames.back().status == TrackingStatus::kLost) frames.back() = chunk.front();
  for (size_t i = 1; i < chunk.size(); ++i) {
    frames.push_back(chunk[i]);
    if (chunk[i].reference >= 0) frames.back().reference += first;
  }
}

/// Nothing if the chunk must be tracked again.
std::optional<std::vector<TrackedFrame>> kept_chunk(const EarlierPass& earlier, int first, int last) {
  const auto doubt = std::ranges::lower_bound(earlier.in_doubt, first);
  if (earlier.frames.empty() || !has_pose(earlier.frames[first]) ||
      (doubt != earlier.in_doubt.end() && *doubt <= last))
    return std::nullopt;
  std::vector<TrackedFrame> chunk{{TrackingStatus::kStart}};
  for (int i = first + 1; i <= last; ++i) {
    int& reference = chunk.emplace_back(earlier.frames[i]).reference;
    if (reference >= 0 && (reference -= first) < 0) return std::nullopt;
  }
  return chunk;
}

}  // namespace

void Tracker::continue_after(std::vector<TrackedFrame> past, const Frames& frames) {
  frames_ = std::move(past);
  for (size_t i = 0; i < frames_.size(); ++i) times_.push_back(frames.stamp(i));
  const int last = frames_.rend() - std::find_if(frames_.rbegin(), frames_.rend(), has_pose) - 1;
  keyframe_ = previous_ = hold(frames, last, setup_);
  if (frames_[last].status == TrackingStatus::kStart) return;
  keyframe_ = hold(frames, frames_[last].reference, setup_);
  keyframe_from_previous_ = frames_[last].reference_from_frame;
}

void Tracker::add(Pyramid frame, double time, float scene_depth, Image<Rgb> colour) {
  times_.push_back(time);
  expects_colour_ = expects_colour_ || frame.front().has_colour;
  sensor_.scene_depth = scene_depth;
  const auto current = std::make_shared<HeldFrame>(frames_.size(), std::move(frame), std::move(colour));
  current->time = time;
  frames_.emplace_back();
  const std::shared_ptr<HeldFrame> lost = std::exchange(lost_, nullptr);
  if (keyframe_ && track_against(keyframe_, current)) return;
  if (previous_ != keyframe_ && track_against(previous_, current)) return;
  if (previous_ && bridge(previous_, current)) return;
  if (lost && (track_against(lost, current) || bridge(lost, current))) {
    frames_[lost->index].status = TrackingStatus::kStart;
    return;
  }
  lost_ = current;
}

bool Tracker::track_against(const std::shared_ptr<HeldFrame>& reference,
                            const std::shared_ptr<HeldFrame>& current) {
  const Pose reference_from_previous = reference == keyframe_ ? keyframe_from_previous_ : Pose::Identity();
  const HeldFrame& last = reference == keyframe_ ? *previous_ : *reference;
  const std::optional<Pose> measured = device_motion(last, *current);
  const double interval = times_[current->index] - times_[last.index];
  Pose step = exp_se3(std::min(interval / last_interval_, kMaxExtrapolation) * last_step_);
  if (setup_.turn)
    step.linear() = setup_.turn(times_[last.index], times_[current->index]).value_or(step.linear());
  const Pose expected = reference_from_previous * measured.value_or(step);
  const auto amend = [this](int frame, const Pose& correction) {
    frames_[frame].reference_from_frame = orthonormalised(frames_[frame].reference_from_frame * correction);
  };
  const std::optional<Alignment> found = setup_.method.locate(
      {*reference, *current, expected, reference_from_previous, sensor_, setup_.alignment, amend,
       motion_along(setup_.earlier.path, first_ + current->index, first_ + reference->index)});
  if (!found || !found->credible()) return false;
  if (measured && !found->beyond_doubt() &&
      displacement(expected.inverse() * found->world_from_target, sensor_.scene_depth) >
          kMaxDeviceError * sensor_.scene_depth)
    return false;

  const Pose& reference_from_current = found->world_from_target;
  frames_.back() = {found->constrained() ? TrackingStatus::kTracked : TrackingStatus::kUnconstrained,
                    reference->index,
                    reference_from_current,
                    found->information,
                    found->fit.overlap,
                    found->fit.agreement,
                    !found->beyond_doubt()};
  const bool moved_on = needs_keyframe(*found, *reference, *current);
  if (!moved_on && reference == keyframe_ && expects_colour_ && !current->pyramid().front().has_colour &&
      passed_over_ < kMaxPassedOver) {
    ++passed_over_;
    return true;
  }
  last_step_ = log_se3(reference_from_previous.inverse() * reference_from_current);
  last_interval_ = interval;
  keyframe_ = moved_on ? current : reference;
  keyframe_from_previous_ = moved_on ? Pose::Identity() : reference_from_current;
  previous_ = current;
  passed_over_ = 0;
  return true;
}

bool Tracker::needs_keyframe(const Alignment& found, const HeldFrame& reference,
                             const HeldFrame& current) const {
  const OdometryOptions& options = setup_.options;
  if (options.reference() == "previous") return true;
  const bool has_photograph = current.pyramid().front().has_colour;
  const bool had_photograph = reference.pyramid().front().has_colour;
  if (has_photograph && !had_photograph) return true;
  // A frame without colour may have slid, which would look like motion. So it becomes a keyframe only if the
  // overlap is nearly gone.
  if (had_photograph && !has_photograph && passed_over_ < kMaxPassedOver)
    return found.fit.in_view < options.keyframe_overlap() / 2;
  return found.fit.in_view < options.keyframe_overlap() ||
         displacement(found.world_from_target, sensor_.scene_depth) >
             options.keyframe_motion() * sensor_.scene_depth;
}

bool Tracker::bridge(const std::shared_ptr<HeldFrame>& reference, const std::shared_ptr<HeldFrame>& current) {
  const std::optional<Pose> measured = device_motion(*reference, *current);
  if (!measured) return false;
  frames_.back() = {TrackingStatus::kBridged, reference->index, *measured,
                    kPriorInformation * Matrix6::Identity()};
  keyframe_ = previous_ = current;
  keyframe_from_previous_ = Pose::Identity();
  passed_over_ = 0;
  return true;
}

Odometry track_frames(const Frames& frames, const TrackerSetup& setup,
                      const Memo<std::vector<TrackedFrame>>& memo) {
  const int count = frames.count();
  const auto last_of = [&](int chunk) { return chunk_boundary(chunk + 1, frames); };
  const auto tracker_from = [&](int first) {
    const auto device_motion = [&, first](int reference, int frame) {
      return setup.device_poses ? frames.device_motion(first + reference, first + frame) : std::nullopt;
    };
    return Tracker(frames.sensor, setup, device_motion, frames.has_any_colour(), first);
  };
  Progress progress("tracking", count);
  const Words names = map_in_turn((count + kChunkFrames - 2) / kChunkFrames, [&](int chunk) {
    return "frames from " + std::to_string(chunk_boundary(chunk, frames));
  });
  const auto chunks = memo("", names, [&](int chunk) {
    const int first = chunk_boundary(chunk, frames);
    if (std::optional kept = kept_chunk(setup.earlier, first, last_of(chunk))) {
      progress.advance(last_of(chunk) - first);
      return *kept;
    }
    Tracker tracker = tracker_from(first);
    for (int i = first; i <= last_of(chunk); ++i) {
      add_frame(frames, i, setup, tracker);
      if (i > first) progress.advance();
    }
    return tracker.frames();
  });

  std::vector<TrackedFrame> tracked(1);
  for (int chunk = 0; chunk < std::ssize(chunks); ++chunk) {
    const bool linked = has_pose(tracked.back()) && has_pose(chunks[chunk].front());
    if (linked || std::none_of(tracked.begin(), tracked.end(), has_pose)) {
      append_chunk(chunks[chunk], tracked);
      continue;
    }
    if (!has_pose(tracked.back())) tracked.pop_back();  // It may yet start a segment.
    Tracker tracker = tracker_from(0);
    tracker.continue_after(std::move(tracked), frames);
    for (int i = tracker.frames().size(); i <= last_of(chunk); ++i) {
      add_frame(frames, i, setup, tracker);
      progress.advance(0);
    }
    tracked = tracker.frames();
  }
  if (count == 1) tracked.front().status = TrackingStatus::kStart;
  return Odometry(std::move(tracked));
}

}  // namespace reconstruct
