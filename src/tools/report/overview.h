#pragma once

#include <string>

#include "core/cloud.h"
#include "core/trajectory.h"

namespace reconstruct {

/// A light copy of the model for showing, and a good place to look at it from.
struct Overview {
  Cloud cloud;
  float spacing = 0;  ///< Between points, m.
  float radius = 0;   ///< Holds nearly all of the model, m.

  /// Its origin is the middle of the scene. It has y down and z forward, as the cameras had on average.
  Pose world_from_stage = Pose::Identity();
};

Overview make_overview(const Mesh& mesh, const Trajectory& trajectory);

/// For the report's viewer. Float32: a version (1), spacing, radius, metres per unit, and stage_from_world as
/// the rows of [R | t]. Then 12 bytes a point, in the stage's frame: 3 int16 of position, 3 int8 of normal,
/// and RGB.
std::string pack_overview(const Overview& overview);

}  // namespace reconstruct
