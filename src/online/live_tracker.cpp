#include "online/live_tracker.h"

#include "core/statistics.h"

namespace reconstruct {

LiveTracker::LiveTracker(KeyframeGraph& graph, const Sensor& sensor, TrackerSetup setup, FramePacker pack)
    : graph_(graph),
      sensor_(sensor),
      setup_(std::move(setup)),
      pack_(std::move(pack)),
      tracker_(sensor, setup_, [this](int reference, int frame) {
        return device_credit_ >= 0 ? device_motion(reference, frame) : std::nullopt;
      }) {}

LiveTracker::Step LiveTracker::add(const LiveFrame& frame) {
  constexpr size_t kRecentFrames = 30;
  if (depths_.size() == kRecentFrames) depths_.erase(depths_.begin());
  depths_.push_back(frame.median_depth);
  Step step{.scene_depth = median(depths_)};

  held_.emplace(tracker_.frames().size(), frame);
  tracker_.add(build_pyramid(frame.images, sensor_), frame.time, step.scene_depth,
               setup_.method.colour == WithColour::kYes ? frame.images.colour : Image<Rgb>());
  if (const TrackedFrame& tracked = tracker_.frames().back(); tracked.status != TrackingStatus::kLost) {
    judge_device(tracked, step.scene_depth);
    if (!keyframes_.contains(tracked.reference))
      make_keyframe(step.new_keyframe = tracked.reference, step.scene_depth);
    step.attachment = last_posed_ = {keyframes_.at(tracked.reference), tracked.reference_from_frame};
  }
  std::erase_if(held_, [&](const auto& entry) { return !tracker_.holds(entry.first); });
  return step;
}

std::optional<Pose> LiveTracker::device_motion(int reference, int frame) const {
  const std::optional<Pose>& from = held_.at(reference).device_pose;
  const std::optional<Pose>& to = held_.at(frame).device_pose;
  return setup_.device_poses && from && to ? std::optional(from->inverse() * *to) : std::nullopt;
}

void LiveTracker::judge_device(const TrackedFrame& tracked, float scene_depth) {
  constexpr double kTellingStep = 0.03;  // scene depths
  const std::optional<Pose> measured = device_motion(tracked.reference, tracker_.frames().size() - 1);
  const double step = displacement(tracked.reference_from_frame, scene_depth);
  if (!measured || tracked.status != TrackingStatus::kTracked || step < kTellingStep * scene_depth) return;
  device_credit_ +=
      displacement(measured->inverse() * tracked.reference_from_frame, scene_depth) < step / 2 ? 1 : -1;
}

void LiveTracker::make_keyframe(int frame, float scene_depth) {
  TrackedFrame link = tracker_.frames()[frame];
  link.reference = link.status == TrackingStatus::kStart ? -1 : keyframes_.at(link.reference);
  const LiveFrame& own = held_.at(frame);
  // Until a loop says better, a new segment starts where the camera was last seen.
  keyframes_[frame] = graph_.add({link, own.time, scene_depth, pack_(own.images)},
                                 graph_.pose_of(last_posed_).world_from_camera);
}

}  // namespace reconstruct
