#pragma once

#include "core/pose_graph.h"
#include "core/setting.h"

namespace reconstruct {

struct PriorOptions {
  Setting<std::string> path{
      "priors.path", "", any_path(), "",
      "Poses of some frames, in any frame and at any scale: a COLMAP model or a TUM file. "
      "The flag --priors sets it."};

  SettingList all() { return {&path}; }
};

/// A camera's pose according to another system, attached to a node of the graph.
struct PosePrior {
  int node = 0;
  Pose node_from_camera = Pose::Identity();
  Pose given = Pose::Identity();  ///< priors_from_camera, in the priors' unit.

  Pose estimated(const PoseGraph& graph) const { return graph.world_from_node[node] * node_from_camera; }
  /// The given pose, with its position in metres.
  Pose scaled(double metres_per_unit) const {
    Pose pose = given;
    pose.translation() *= metres_per_unit;
    return pose;
  }
};

}  // namespace reconstruct
