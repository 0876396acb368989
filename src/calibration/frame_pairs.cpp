#include "calibration/frame_pairs.h"

#include <random>

#include "core/statistics.h"

namespace reconstruct {

std::vector<FramePair> choose_pairs(const Frames& frames, const std::vector<FramePose>& path, size_t count) {
  // Within this many frames the drift is small enough for the path to give a starting pose.
  constexpr int kReach = 400;
  constexpr double kMinShift = 0.04;  // Of the view's width.
  constexpr double kMaxShift = 0.5;
  constexpr double kMaxTurn = 0.5;  // rad
  const bool needs_colour = frames.has_any_colour();
  std::vector<int> usable;
  std::vector<bool> is_free(frames.count());
  for (int frame = 0; frame < frames.count(); ++frame) {
    is_free[frame] =
        path[frame].component != FramePose::kUnposed && (frames.has_colour(frame) || !needs_colour);
    if (is_free[frame]) usable.push_back(frame);
  }
  const Camera& camera = frames.sensor.camera;
  std::minstd_rand random(frames.count());
  std::vector<FramePair> pairs;
  for (const int source : spread(usable, count)) {
    if (!is_free[source]) continue;
    const double depth = frames.depth_near(source);
    const double width = depth * std::sqrt(camera.pixels() / (camera.fx * camera.fy));
    std::vector<std::pair<double, int>> scored;
    const auto motion_to = [&](int target) {
      return path[target].world_from_camera.inverse() * path[source].world_from_camera;
    };
    for (int target = std::max(source - kReach, 0); target < std::min(source + kReach, frames.count());
         ++target) {
      if (!is_free[target] || path[target].component != path[source].component) continue;
      const Pose motion = motion_to(target);
      const Eigen::Vector3d middle(0, 0, depth);
      const double shift = (motion * middle - middle).norm() / width;
      const double turn = rotation_angle(motion);
      if (std::max(shift, turn) > kMinShift && shift < kMaxShift && turn < kMaxTurn)
        scored.emplace_back((shift / 4 + turn) * (100 + random() % 200), target);
    }
    for (const int target : best_of(scored, 1)) {
      pairs.push_back({source, target, motion_to(target)});
      is_free[source] = is_free[target] = false;
    }
  }
  return pairs;
}

}  // namespace reconstruct
