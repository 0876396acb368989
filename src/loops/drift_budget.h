#pragma once

#include "odometry/odometry.h"
#include "sensor/frame.h"

namespace reconstruct {

/// How far odometry can have strayed between two keyframes. A loop that asks for more joins two places that
/// only look alike, and nothing in the images could tell.
class DriftBudget {
 public:
  DriftBudget(const Odometry& odometry, const Sensor& sensor);

  /// m; infinite between segments.
  double between(int keyframe, int other) const;

  bool allows(const PoseEdge& loop) const;

 private:
  const Odometry& odometry_;
  double scene_depth_;
  std::vector<double> since_start_;  ///< Per keyframe, m.
};

}  // namespace reconstruct
