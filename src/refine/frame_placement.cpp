#include "refine/frame_placement.h"

#include "core/parallel.h"
#include "core/statistics.h"

namespace reconstruct {

std::vector<FramePose> place_frames(const Odometry& odometry, const PoseGraph& graph,
                                    const Covisibility& covisible, const ViewCache& views,
                                    const Frames& frames, int references, const AlignmentOptions& alignment) {
  constexpr double kMaxCorrection = 0.05;  // scene depths
  const std::vector<FramePose> initial = odometry.frame_poses(graph);
  const auto keyframe_pose = [&](int keyframe) {
    return initial[odometry.keyframes()[keyframe]].world_from_camera;
  };
  return parallel_map("placing frames", initial.size(), [&](size_t frame) {
    FramePose pose = initial[frame];
    const int own = odometry.keyframe_of(frame);
    if (references == 0 || own < 0 || odometry.is_keyframe(frame)) return pose;

    const auto distance_to = [&](const Pose& other) {
      return displacement(pose.world_from_camera.inverse() * other, frames.sensor.scene_depth);
    };
    std::vector<std::pair<double, int>> scored{{-distance_to(keyframe_pose(own)), own}};
    for (const int other : covisible[own]) scored.emplace_back(-distance_to(keyframe_pose(other)), other);
    std::vector<std::shared_ptr<const View>> held;
    std::vector<PosedView> sources;
    for (const int keyframe : best_of(scored, references)) {
      sources.push_back({held.emplace_back(views(keyframe)).get(), keyframe_pose(keyframe)});
    }
    const Alignment found =
        align(sources, frames.pyramid(frame), pose.world_from_camera, Guess::kClose, alignment);
    if (distance_to(found.world_from_target) < kMaxCorrection * frames.sensor.scene_depth)
      pose.world_from_camera = found.world_from_target;
    return pose;
  });
}

}  // namespace reconstruct
