#pragma once

#include "inertial/gyroscope_fit.h"

namespace reconstruct {

/// Which way is up, by an accelerometer whose own motion has been taken out.
struct Gravity {
  struct AtKeyframe {
    int keyframe = 0;
    Eigen::Vector3d up;  ///< A unit vector in the keyframe's own frame.
  };

  std::vector<AtKeyframe> keyframes;
  double scatter = 0;  ///< The standard deviation of each of those, as if they were independent, rad.
  Eigen::Vector3d up;  ///< In the world.
  double sigma = 0;    ///< Of that, with what the motion leaves unknown of the accelerometer's bias, rad.
};

/// For the main component of a path. Nothing where the readings do not fit it.
std::optional<Gravity> find_gravity(const Imu& imu, const ImuCalibration& calibration, const SeenPath& path);

/// Adds a node to the graph that stands for gravity, and returns the edges that hold the keyframes' tilt to
/// it. They have their true information. The path's keyframes are the nodes from `first_node` on.
std::vector<PoseEdge> add_gravity_node(const Gravity& gravity, int first_node, PoseGraph& graph);

}  // namespace reconstruct
