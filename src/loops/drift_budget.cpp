#include "loops/drift_budget.h"

namespace reconstruct {
namespace {

constexpr double kDriftPerMotion = 0.08;
constexpr double kDriftPerUnconstrainedFrame = 0.03;  // scene depths: its whole step may have been missed
constexpr double kAlwaysAllowed = 0.1;                // scene depths

}  // namespace

DriftBudget::DriftBudget(const Odometry& odometry, const Sensor& sensor)
    : odometry_(odometry), scene_depth_(sensor.scene_depth) {
  double budget = 0;
  for (int frame = 0; frame < std::ssize(odometry.frames()); ++frame) {
    const TrackedFrame& tracked = odometry.frames()[frame];
    if (tracked.status == TrackingStatus::kUnconstrained)
      budget += kDriftPerUnconstrainedFrame * scene_depth_;
    if (!odometry.is_keyframe(frame)) continue;
    budget += kDriftPerMotion * displacement(tracked.reference_from_frame, scene_depth_);
    since_start_.push_back(budget);
  }
}

double DriftBudget::between(int keyframe, int other) const {
  if (odometry_.segment_of_keyframe(keyframe) != odometry_.segment_of_keyframe(other)) return INFINITY;
  return kAlwaysAllowed * scene_depth_ + std::abs(since_start_[keyframe] - since_start_[other]);
}

bool DriftBudget::allows(const PoseEdge& loop) const {
  const Pose correction =
      odometry_.graph().target_from_source(loop.target, loop.source) * loop.source_from_target;
  return displacement(correction, scene_depth_) < between(loop.source, loop.target);
}

}  // namespace reconstruct
