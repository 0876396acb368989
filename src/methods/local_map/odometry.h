#pragma once

#include "methods/local_map/local_map.h"
#include "tracking/method.h"

namespace reconstruct {

/// The parts of odometry against a local map that each method supplies.
struct MapMethod {
  MapRules rules;
  std::function<Elements(HeldFrame& frame, const Sensor& sensor)> extract;
  /// reference_from_current from descriptors alone.
  std::function<std::optional<Pose>(const TrackingProblem&)> match;
  bool matches_first = false;  ///< Otherwise that is tried after constant velocity and rest.
};

/// A frame is located among the landmarks of the latest keyframes. One that the tracker takes for a keyframe
/// adds its own, and the keyframes around it are adjusted.
OdometryMethod map_odometry(MapMethod method);

}  // namespace reconstruct
