#include "core/trajectory.h"

#include <algorithm>
#include <cmath>

#include "core/statistics.h"

namespace reconstruct {
namespace {

double time_of(double time) { return time; }
double time_of(const StampedPose& pose) { return pose.time; }

/// −1 when none is within kMaxTimeDifference.
template <class Stamped>
int nearest_in_time(const std::vector<Stamped>& items, double time) {
  if (items.empty()) return -1;
  auto nearest = std::partition_point(items.begin(), items.end() - 1,
                                      [&](const Stamped& item) { return time_of(item) < time; });
  if (nearest != items.begin() && time - time_of(nearest[-1]) <= time_of(*nearest) - time) --nearest;
  return std::abs(time_of(*nearest) - time) > kMaxTimeDifference ? -1 : nearest - items.begin();
}

}  // namespace

std::optional<Pose> pose_at(const Trajectory& trajectory, double time) {
  const int nearest = nearest_in_time(trajectory, time);
  return nearest < 0 ? std::nullopt : std::optional(trajectory[nearest].world_from_camera);
}

std::optional<Pose> interpolated_pose(const Trajectory& trajectory, double time, double max_gap) {
  constexpr double kSameTime = 2e-6;  // s: files round to microseconds
  const auto after = std::partition_point(trajectory.begin(), trajectory.end(),
                                          [&](const StampedPose& pose) { return pose.time < time; });
  if (after == trajectory.begin() || after == trajectory.end()) return pose_at(trajectory, time);
  const auto& [start, from] = after[-1];
  const auto& [end, to] = *after;
  if (end - start > max_gap || std::min(time - start, end - time) < kSameTime)
    return pose_at(trajectory, time);
  return interpolated(from, to, (time - start) / (end - start));
}

double in_seconds(double stamp) {
  // In seconds this is the year 5138, and in milliseconds it is 1973, so a larger stamp has a finer unit.
  constexpr double kLatest = 1e11;
  for (const double per_second : {1e9, 1e6, 1e3}) {
    if (stamp >= kLatest * per_second / 1000) return stamp / per_second;
  }
  return stamp;
}

double typical_step(const std::vector<double>& times) {
  std::vector<double> steps;
  for (size_t i = 1; i < times.size(); ++i) steps.push_back(times[i] - times[i - 1]);
  return median(std::move(steps));
}

std::vector<int> match_times(const std::vector<double>& times, const std::vector<double>& others) {
  std::vector<int> partners(times.size(), -1);
  for (int i = 0; i < std::ssize(times); ++i) {
    const int other = nearest_in_time(others, times[i]);
    if (other >= 0 && nearest_in_time(times, others[other]) == i) partners[i] = other;
  }
  return partners;
}

std::vector<int> frames_of_component(const std::vector<FramePose>& poses, int component) {
  std::vector<int> frames;
  for (int i = 0; i < std::ssize(poses); ++i) {
    if (poses[i].component == component) frames.push_back(i);
  }
  return frames;
}

}  // namespace reconstruct
