#pragma once

#include "registration/indexed_cloud.h"

namespace reconstruct {

/// A flat part of a cloud.
struct PlanePatch {
  Eigen::Vector3d centre;
  Eigen::Vector3d normal;  ///< Towards the cameras.
  Eigen::Matrix<double, 3, 2>
      extents;           ///< Its principal directions, each as long as the RMS spread along it.
  double roughness = 0;  ///< RMS distance of its points from the plane, m.
  int points = 0;        ///< One per voxel.

  PlanePatch moved_by(const Pose& pose) const {
    return {pose * centre, pose.linear() * normal, pose.linear() * extents, roughness, points};
  }
};

/// The large planes of a cloud with normals, largest first. Open3D's RANSAC would ignore the normals, and
/// draw from a generator that threads share.
std::vector<PlanePatch> extract_planes(const IndexedCloud& surface);

}  // namespace reconstruct
