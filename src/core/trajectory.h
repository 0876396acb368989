#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "core/se3.h"

namespace reconstruct {

struct StampedPose {
  double time = 0;  ///< s, or a frame number.
  Pose world_from_camera = Pose::Identity();
};

/// In ascending order of time.
using Trajectory = std::vector<StampedPose>;

/// Sorts anything with a `time`. Of items with the same time, the first stays.
template <class Stamped>
std::vector<Stamped> in_time_order(std::vector<Stamped> items) {
  std::stable_sort(items.begin(), items.end(), [](const auto& a, const auto& b) { return a.time < b.time; });
  items.erase(
      std::unique(items.begin(), items.end(), [](const auto& a, const auto& b) { return a.time == b.time; }),
      items.end());
  return items;
}

/// The furthest that a reference pose may be in time from the frame that it stands for, s.
inline constexpr double kMaxTimeDifference = 0.02;

/// The pose nearest in time, if within kMaxTimeDifference.
std::optional<Pose> pose_at(const Trajectory& trajectory, double time);

/// The pose between the two that enclose `time`, if they are at most `max_gap` apart; else as pose_at().
std::optional<Pose> interpolated_pose(const Trajectory& trajectory, double time, double max_gap);

/// A time since 1970 in seconds, whether it is given in those or in ms, µs or ns. Smaller numbers stay as
/// they are.
double in_seconds(double stamp);

/// The median step between ascending times; 0 for fewer than two.
double typical_step(const std::vector<double>& times);

template <class Stamped>
std::vector<double> times_of(const std::vector<Stamped>& items) {
  std::vector<double> times(items.size());
  std::transform(items.begin(), items.end(), times.begin(), [](const Stamped& item) { return item.time; });
  return times;
}

/// For each of `times`, its partner among `others`, or −1. Partners are each other's nearest, and within
/// kMaxTimeDifference. Both lists ascend.
std::vector<int> match_times(const std::vector<double>& times, const std::vector<double>& others);

/// Where a frame is. Each component has a world of its own; component 0 holds the most frames.
struct FramePose {
  static constexpr int kUnposed = -1;

  int component = kUnposed;
  Pose world_from_camera = Pose::Identity();
};

std::vector<int> frames_of_component(const std::vector<FramePose>& poses, int component);

/// other_from_frame, if the path holds both in one component.
inline std::optional<Pose> motion_along(const std::vector<FramePose>& path, int frame, int other) {
  if (std::min(frame, other) < 0 || std::max(frame, other) >= std::ssize(path) ||
      path[frame].component == FramePose::kUnposed || path[frame].component != path[other].component)
    return std::nullopt;
  return path[other].world_from_camera.inverse() * path[frame].world_from_camera;
}

}  // namespace reconstruct
