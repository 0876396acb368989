#pragma once

#include <optional>
#include <string>

#include "core/cloud.h"
#include "core/trajectory.h"

namespace reconstruct {

/// The frame of the finished model: y up, the floor at y = 0, and walls along x and z. The origin is below
/// the first camera, which looks as nearly along −z as the walls allow.
struct Upright {
  Pose model_from_world = Pose::Identity();
  std::string up_from;  ///< "option", "gravity", "surfaces" or "cameras".
};

/// Which way is up in the world, by something other than the model.
struct KnownUp {
  Eigen::Vector3d direction;
  double sigma = 0;  ///< rad. Within three times this, the model's own floors and walls decide.
  std::string source;
};

/// `doubt` is set where the scene shows no up, or another than the cameras' tops suggest. The floor is the
/// lowest wide surface that faces up; without one, the model's lowest part stands for it.
Upright find_upright(const Mesh& mesh, const Trajectory& trajectory, const std::optional<KnownUp>& known,
                     bool* doubt = nullptr);

}  // namespace reconstruct
