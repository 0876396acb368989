#include "optimization/keyframe_adjustment.h"

#include "core/parallel.h"
#include "core/progress.h"
#include "core/statistics.h"
#include "optimization/joint_system.h"

namespace reconstruct {
namespace {

constexpr double kEdgeWeight = 0.01;   // The edges come from the same images, so they must not count twice.
constexpr double kMinAgreement = 0.6;  // A pair with less sees something that has moved.

/// Shiny surfaces look different from elsewhere, so colour counts for less as the baseline grows.
double colour_trust(const Pose& target_from_source, const Sensor& sensor) {
  constexpr double kHalfTrust = 0.3;  // scene depths
  return 1 /
         (1 + target_from_source.translation().squaredNorm() / std::pow(kHalfTrust * sensor.scene_depth, 2));
}

/// Per target, per source.
using PairSystems = std::vector<std::vector<PairSystem>>;

void linearise_all(const PoseGraph& graph, const Covisibility& covisible, const ViewCache& views, int level,
                   bool backwards, PairSystems& systems) {
  parallel_for(covisible.size(), [&](size_t turn) {
    const size_t target = backwards ? covisible.size() - 1 - turn : turn;
    const auto target_view = views(target);
    systems[target].resize(covisible[target].size());
    for (size_t i = 0; i < covisible[target].size(); ++i) {
      const int source = covisible[target][i];
      PairSystem& system = systems[target][i];
      system = linearise_pair(*views(source), target_view->pyramid, level,
                              graph.target_from_source(target, source), system.model);
    }
  });
}

/// Depth alone may leave a frame free to slide. The photographs before and after it then say best where it
/// is.
FramePose between_photographs(int frame, const std::vector<FramePose>& poses, const Frames& frames) {
  constexpr double kMaxGap = 1;  // s: in longer, a hand may turn back
  int before = frame;
  int after = frame;
  while (frames.lacks_photograph(before)) --before;
  while (frames.lacks_photograph(after)) ++after;
  if (before < 0 || after == frames.count) return poses[frame];
  const int component = poses[frame].component;
  const double gap = frames.times[after] - frames.times[before];
  if (poses[before].component != component || poses[after].component != component || gap > kMaxGap)
    return poses[frame];
  return {component, interpolated(poses[before].world_from_camera, poses[after].world_from_camera,
                                  (frames.times[frame] - frames.times[before]) / gap)};
}

}  // namespace

std::vector<Pose> adjust_keyframes(PoseGraph graph, const Covisibility& covisible, const ViewCache& views,
                                   const Sensor& sensor, const AlignmentOptions& alignment,
                                   const std::vector<PoseEdge>& independent) {
  constexpr std::array kLevels{1, 1, 1, 1, 0, 0, 0, 0};
  constexpr double kStepLength = 1.5;  // Robust weights overstate the Hessian, so plain steps fall short.
  PairSystems systems(covisible.size());
  Progress progress("joint adjustment", kLevels.size());
  for (size_t sweep = 0; sweep < kLevels.size(); ++sweep) {
    // Each sweep starts where the last one ended, among the views that are still in memory.
    linearise_all(graph, covisible, views, kLevels[sweep], sweep % 2 == 0, systems);
    JointSystem joint(graph);
    joint.add_edges(graph.edges, kEdgeWeight);
    size_t pairs = 0;
    for (size_t target = 0; target < covisible.size(); ++target) {
      for (size_t i = 0; i < covisible[target].size(); ++i) {
        const int source = covisible[target][i];
        const double colour_weight =
            alignment.photometric_weight() * colour_trust(graph.target_from_source(target, source), sensor);
        if (systems[target][i].fit.agreement < kMinAgreement) continue;
        joint.add(source, target, systems[target][i].combined(colour_weight));
        ++pairs;
      }
    }
    // Odometry uses each image in one pair. More pairs of the same images repeat their errors.
    joint.add_edges(independent, std::max(share(pairs, covisible.size()), 1.0));
    graph.world_from_node = joint.solve(kStepLength);
    progress.advance();
  }
  return graph.world_from_node;
}

std::vector<FramePose> place_frames(const Odometry& odometry, const PoseGraph& graph,
                                    const Covisibility& covisible, const ViewCache& views,
                                    const Frames& frames, int references, const AlignmentOptions& alignment) {
  constexpr double kMaxCorrection = 0.05;  // scene depths
  const std::vector<FramePose> initial = odometry.frame_poses(graph);
  const auto keyframe_pose = [&](int keyframe) {
    return initial[odometry.keyframes()[keyframe]].world_from_camera;
  };
  const auto place = [&](int frame, FramePose pose) {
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
  };
  std::vector<FramePose> placed = parallel_map("placing frames", initial.size(), [&](size_t frame) {
    return frames.lacks_photograph(frame) ? initial[frame] : place(frame, initial[frame]);
  });
  parallel_for(frames.without_photograph.size(), [&](size_t i) {
    const int frame = frames.without_photograph[i];
    placed[frame] = place(
        frame, odometry.is_keyframe(frame) ? initial[frame] : between_photographs(frame, placed, frames));
  });
  return placed;
}

}  // namespace reconstruct
