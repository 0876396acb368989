#pragma once

#include "tracking/method.h"

namespace reconstruct {

/// ORB corners that have depth, in the camera frame. They take a tenth of SIFT's time.
struct OrbCorners {
  explicit OrbCorners(const PyramidLevel& image);

  Points points;
  std::vector<std::array<uint8_t, 32>> descriptors;
};

/// target_from_source from mutual matches and RANSAC, near enough to start dense alignment from.
std::optional<Pose> align_corners(const OrbCorners& source, const OrbCorners& target, double scene_depth);

/// Tries `method` from the pose that corners give, and from its own guesses only where that leaves doubt.
OdometryMethod started_by_corners(OdometryMethod method);

}  // namespace reconstruct
