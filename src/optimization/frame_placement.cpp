#include "optimization/frame_placement.h"

#include "core/parallel.h"
#include "core/statistics.h"

namespace reconstruct {
namespace {

/// Depth alone may leave a frame free to slide, so a frame without colour starts from between the frames with
/// colour before and after it.
FramePose between_photographs(int frame, const std::vector<int>& with_colour,
                              const std::vector<FramePose>& poses, const Frames& frames) {
  constexpr Seconds kMaxGap(1);  // In a longer time, a hand may turn back.
  const auto next = std::ranges::upper_bound(with_colour, frame);
  if (next == with_colour.begin() || next == with_colour.end()) return poses[frame];
  const int before = next[-1];
  const int after = *next;
  const int recording = frames.recording_at(frame);
  const int component = poses[frame].component;
  for (const int end : {before, after}) {
    if (frames.recording_at(end) != recording || poses[end].component != component) return poses[frame];
  }
  const int first = frames.first_of(recording);
  if (frames.recording(recording).timeline.between(before - first, after - first) > kMaxGap)
    return poses[frame];
  const double share =
      (frames.stamp(frame) - frames.stamp(before)) / (frames.stamp(after) - frames.stamp(before));
  return {component, interpolated(poses[before].world_from_camera, poses[after].world_from_camera, share)};
}

/// Whether a frame takes its pose from those on either side, which are aligned. Where the path is smooth,
/// odometry's error changes little within a twentieth of a second, so aligning the frame itself would only
/// repeat that work.
bool follows_neighbours(int frame, const Odometry& odometry, const std::vector<FramePose>& tracked,
                        const Frames& frames) {
  constexpr Seconds kMaxGap(0.1);
  if (frame % 2 == 0 || odometry.is_keyframe(frame)) return false;
  for (const int other : {frame - 1, frame + 1}) {
    if (!motion_along(tracked, frame, other) || !frames.has_colour(other) ||
        odometry.frames()[other].is_doubtful)
      return false;
  }
  const int recording = frames.recording_at(frame);
  const int own = frame - frames.first_of(recording);
  const Pose off_path =
      interpolated(*motion_along(tracked, frame - 1, frame), *motion_along(tracked, frame + 1, frame), 0.5);
  const double pixel = frames.depth_near(frame) / frames.sensor_at(frame).camera.fx;
  return frames.has_colour(frame) && !odometry.frames()[frame].is_doubtful &&
         frames.recording(recording).timeline.between(own - 1, own + 1) < kMaxGap &&
         displacement(off_path, frames.depth_near(frame)) < pixel / 2;
}

}  // namespace

std::vector<FramePose> place_frames(const Odometry& odometry, const PoseGraph& graph,
                                    const Covisibility& covisible, const ViewCache& views,
                                    const Frames& frames, int references, const AlignmentOptions& alignment,
                                    const Backend& backend) {
  constexpr double kMaxCorrection = 0.05;  // scene depths
  const std::vector<FramePose> initial = odometry.frame_poses(graph);
  const auto keyframe_pose = [&](int keyframe) {
    return initial[odometry.keyframes()[keyframe]].world_from_camera;
  };
  const auto place = [&](int frame, FramePose pose) {
    const int own = odometry.keyframe_of(frame);
    if (references == 0 || own < 0 || odometry.is_keyframe(frame)) return pose;

    const auto distance_to = [&](const Pose& other) {
      return displacement(pose.world_from_camera.inverse() * other, frames.depth_near(frame));
    };
    std::vector<std::pair<double, int>> scored{{-distance_to(keyframe_pose(own)), own}};
    for (const int other : covisible[own]) scored.emplace_back(-distance_to(keyframe_pose(other)), other);
    std::vector<std::shared_ptr<const View>> held;
    std::vector<PosedView> sources;
    for (const int keyframe : best_of(scored, references)) {
      sources.push_back({held.emplace_back(views(keyframe)).get(), keyframe_pose(keyframe)});
    }
    const Alignment found = align(sources, load_pyramid(frames, frame, backend), pose.world_from_camera,
                                  Guess::kClose, alignment);
    if (distance_to(found.world_from_target) < kMaxCorrection * frames.depth_near(frame))
      pose.world_from_camera = found.world_from_target;
    return pose;
  };
  const std::vector<FramePose> tracked = odometry.frame_poses(odometry.graph());
  const auto follows = [&](int frame) {
    return references > 0 && follows_neighbours(frame, odometry, tracked, frames);
  };
  std::vector<FramePose> placed = parallel_map("placing frames", initial.size(), [&](size_t frame) {
    return frames.has_colour(frame) && !follows(frame) ? place(frame, initial[frame]) : initial[frame];
  });
  for (int frame = 0; frame < frames.count(); ++frame) {
    const auto by = [&](int other) {
      return Pose(placed[other].world_from_camera * *motion_along(tracked, frame, other));
    };
    if (follows(frame)) placed[frame].world_from_camera = interpolated(by(frame - 1), by(frame + 1), 0.5);
  }
  const std::vector<int> with_colour = frames.with_colour();
  parallel_for(initial.size(), [&](int frame) {
    if (frames.has_colour(frame)) return;
    placed[frame] =
        place(frame, odometry.is_keyframe(frame) ? initial[frame]
                                                 : between_photographs(frame, with_colour, placed, frames));
  });
  return placed;
}

}  // namespace reconstruct
