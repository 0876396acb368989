#pragma once

#include "reconstruct/rig.h"
#include "registration/matching.h"

namespace reconstruct {

/// The pose of a camera, from points of known place in its image.
struct Resection {
  Pose world_from_camera;
  Camera camera;
  int inliers = 0;   ///< Different keypoints of the image.
  double sigma = 0;  ///< Of the position, over the depth of the points.
};

/// By RANSAC on three points, and then least squares. `matches` lead from pixels (u, v, 0) to points of the
/// world. A camera whose focal length is 0 gets the one that fits best.
std::optional<Resection> resect(const Matches& matches, const Camera& camera);

}  // namespace reconstruct
