#include "tracking/device_jumps.h"

namespace reconstruct {
namespace {

/// The recorder's step into a frame, and what the steps on either side of it predict.
struct StepInContext {
  Pose measured;
  Pose if_as_before;
  Pose if_as_after;

  Pose expected() const { return interpolated(if_as_before, if_as_after, 0.5); }
};

std::optional<StepInContext> step_into(int frame, const Frames& frames) {
  if (frame < 2 || frame + 1 >= frames.count()) return std::nullopt;
  std::array<Pose, 3> steps;
  for (int i = 0; i < 3; ++i) {
    const int to = frame - 1 + i;
    const std::optional<Pose> motion = frames.device_motion(to - 1, to);
    if (!motion) return std::nullopt;
    steps[i] = exp_se3(frames.timeline.periods_between(frame - 1, frame) /
                       frames.timeline.periods_between(to - 1, to) * log_se3(*motion));
  }
  return StepInContext{steps[1], steps[0], steps[2]};
}

/// A hand accelerates a camera by a few g at most. Frames that were thinned without their times may be
/// further apart than they seem, so the step must also stand out from the change between its neighbours.
bool is_beyond_a_hand(const StepInContext& step, Seconds duration) {
  constexpr double kMaxAcceleration = 50;  // m/s²
  constexpr double kStandsOut = 5;
  constexpr double kArm = 1;  // m: a turn counts by the motion of a point this far away.
  const double surprise = displacement(step.expected().inverse() * step.measured, kArm);
  return surprise > kMaxAcceleration * std::pow(duration.count(), 2) / 2 &&
         surprise > kStandsOut * displacement(step.if_as_before.inverse() * step.if_as_after, kArm);
}

}  // namespace

std::vector<int> find_pose_jumps(const Frames& frames, const AlignmentOptions& alignment) {
  // Frames may have been dropped, and the step be real. The images then fit it clearly better.
  constexpr double kClearly = 0.1;
  std::vector<int> jumps;
  for (int frame = 0; frame < frames.count(); ++frame) {
    const std::optional<StepInContext> step = step_into(frame, frames);
    if (!step || !is_beyond_a_hand(*step, frames.timeline.between(frame - 1, frame))) continue;
    const View source(load_pyramid(frames, frame - 1, cpu_backend()), alignment.samples());
    const Pyramid target = load_pyramid(frames, frame, cpu_backend());
    const Alignment smooth = assess_alignment(source, target, step->expected(), alignment);
    if (smooth.credible() && quality(assess_alignment(source, target, step->measured, alignment).fit) <
                                 quality(smooth.fit) + kClearly)
      jumps.push_back(frame);
  }
  return jumps;
}

Trajectory without_jumps(const Frames& frames, const std::vector<int>& jumps) {
  Trajectory poses = frames.device_poses;
  for (const int frame : jumps) {
    const auto first = std::ranges::lower_bound(poses, frames.stamp(frame), {}, &StampedPose::time);
    const Pose mended_from_jumped = std::prev(first)->world_from_camera *
                                    step_into(frame, frames).value().expected() *
                                    first->world_from_camera.inverse();
    for (auto pose = first; pose != poses.end(); ++pose)
      pose->world_from_camera = mended_from_jumped * pose->world_from_camera;
  }
  return poses;
}

}  // namespace reconstruct
