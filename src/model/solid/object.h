#pragma once

#include <optional>

#include "core/trajectory.h"
#include "model/joined_model.h"

namespace reconstruct {

/// One thing of a model, without what it stands on or beside.
struct ScannedObject {
  /// In its own frame: y is up, its support is the plane y = 0, and its middle is above the origin.
  std::vector<SurfacePoint> points;
  float spacing = 0;  ///< Of the points, m.
  Eigen::Isometry3f object_from_model;
};

/// Takes what is in `box` of an upright model, or else what the cameras circled. Throws InputError if there
/// is no such thing.
ScannedObject find_object(const Mesh& model, const Trajectory& cameras,
                          const std::optional<Eigen::AlignedBox3f>& box);

}  // namespace reconstruct
