#pragma once

#include <ceres/problem.h>
#include <ceres/product_manifold.h>

#include "optimization/solver.h"

// For the few files that write residuals for Ceres.
namespace reconstruct {

inline PoseParameters to_parameters(const Pose& pose) {
  PoseParameters parameters;
  parameters << pose.translation(), Eigen::Quaterniond(pose.linear()).coeffs();
  return parameters;
}

inline Pose from_parameters(const PoseParameters& parameters) {
  return make_pose(parameters.head<3>(), Eigen::Quaterniond(parameters.data() + 3));
}

inline void add_pose_block(ceres::Problem& problem, PoseParameters& parameters) {
  problem.AddParameterBlock(
      parameters.data(), 7,
      new ceres::ProductManifold<ceres::EuclideanManifold<3>, ceres::EigenQuaternionManifold>());
}

/// To first order, the rotation vector.
template <class T>
Eigen::Vector3<T> small_turn(const Eigen::Quaternion<T>& turn) {
  return T(turn.w() < 0.0 ? -2 : 2) * turn.vec();
}

}  // namespace reconstruct
