#include "online/online_map.h"

namespace reconstruct {

OnlineMap::OnlineMap(const OnlineSetup& setup)
    : options_(setup.options),
      sensor_(setup.sensor),
      corrections_(setup.sensor, setup.calibration, setup.tracker.alignment, setup.known_sensor,
                   setup.threads),
      tracker_(graph_, setup.sensor, setup.tracker, setup.pack),
      closer_(graph_, setup.sensor, setup.tracker.alignment, setup.loop_tolerance, setup.memory / 8),
      surfels_(setup.memory / 2),
      fusion_(setup.threads),
      loops_(setup.threads) {}

FramePose OnlineMap::add(LiveFrame frame) {
  frame.images = corrections_.apply(frame);
  if (options_.lock_step()) corrections_.wait();
  const LiveTracker::Step step = tracker_.add(frame);
  sensor_.scene_depth = step.scene_depth;
  const FramePose pose = attachments_.empty() ? FramePose{0} : graph_.pose_of(step.attachment);
  {
    const std::lock_guard lock(mutex_);
    attachments_.push_back(step.attachment);
    if (step.new_keyframe >= 0) attachments_[step.new_keyframe] = {step.attachment.keyframe};
  }
  const bool fuses = step.attachment.keyframe >= 0 && is_worth_fusing(pose, frame);
  if (step.new_keyframe >= 0 && options_.loops()) loops_.post([this] { closer_.catch_up(); });
  if (options_.lock_step()) loops_.wait();
  if (fuses) post_fusion(std::move(frame.images), step.attachment);
  if (options_.lock_step()) fusion_.wait();
  return pose;
}

bool OnlineMap::is_worth_fusing(const FramePose& pose, const LiveFrame& frame) {
  constexpr double kMinMotion = 0.04;  // scene depths
  constexpr int kMaxGap = 6;           // frames
  constexpr size_t kMaxBacklog = 3;    // A machine that cannot keep up fuses fewer frames.
  const FramePose last = graph_.pose_of(last_fused_);
  const double shift =
      displacement(last.world_from_camera.inverse() * pose.world_from_camera, sensor_.scene_depth);
  return fusion_.backlog() < kMaxBacklog && (++unfused_ >= kMaxGap || last.component != pose.component ||
                                             shift > kMinMotion * sensor_.scene_depth ||
                                             (frame.images.has_colour() && !last_fused_had_photograph_));
}

void OnlineMap::post_fusion(Frame images, const Attachment& attachment) {
  constexpr double kSlack = 0.002;  // scene depths: about the noise of depth
  last_fused_ = attachment;
  last_fused_had_photograph_ = images.has_colour();
  unfused_ = 0;
  PosedFrame posed{{std::move(images.inverse_depth), sensor_.camera, sensor_.depth_noise},
                   std::move(images.colour),
                   attachment.keyframe_from_frame};
  fusion_.post([this, posed = std::move(posed), keyframe = attachment.keyframe,
                depth = sensor_.scene_depth]() mutable {
    const PoseGraph graph = graph_.graph();
    surfels_.follow(graph, depth, kSlack);
    surfels_.fuse(std::move(posed), keyframe, graph);
  });
}

void OnlineMap::rest_until(Worker::Deadline deadline) const {
  loops_.wait_until(deadline);
  fusion_.wait_until(deadline);
}

void OnlineMap::settle() {
  corrections_.wait();
  loops_.wait();
  fusion_.wait();
  surfels_.follow(graph_.graph(), sensor_.scene_depth, 0);
}

std::vector<FramePose> OnlineMap::poses() const {
  std::unique_lock lock(mutex_);
  const std::vector<Attachment> attachments = attachments_;
  lock.unlock();
  std::vector<FramePose> poses;
  for (const Attachment& attachment : attachments) poses.push_back(graph_.pose_of(attachment));
  return poses;
}

std::vector<Surfel> OnlineMap::surfels(int component) const {
  return surfels_.read([&](int keyframe) { return graph_.pose_of({keyframe}).component == component; });
}

}  // namespace reconstruct
