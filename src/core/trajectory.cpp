#include "core/trajectory.h"

#include <algorithm>
#include <cmath>

namespace reconstruct {

std::optional<Pose> pose_at(const Trajectory& trajectory, double time) {
  if (trajectory.empty()) return std::nullopt;
  auto nearest = std::partition_point(trajectory.begin(), trajectory.end() - 1,
                                      [&](const StampedPose& pose) { return pose.time < time; });
  if (nearest != trajectory.begin() && time - (nearest - 1)->time <= nearest->time - time) --nearest;
  if (std::abs(nearest->time - time) > kMaxTimeDifference) return std::nullopt;
  return nearest->world_from_camera;
}

}  // namespace reconstruct
