#pragma once

#include "methods/planes/association.h"
#include "optimization/side_measurements.h"

namespace reconstruct {

/// A plane of the scene, in the world frame.
struct PlaneLandmark {
  Eigen::Vector3d normal;
  Eigen::Vector3d centre;      ///< On the plane, amid what was seen of it.
  std::vector<int> keyframes;  ///< The anchors of the submaps that saw it.
};

/// Solves for the poses together with the planes that several nodes see (Asmanis 2021), and returns all
/// planes. `voxel` is that of the clouds that the patches came from.
std::vector<PlaneLandmark> apply_planes(const std::vector<SeenPlane>& seen, double voxel, PoseGraph& graph,
                                        Landmarks* solved = nullptr);

}  // namespace reconstruct
