#pragma once

#include <ceres/problem.h>
#include <ceres/version.h>

// Ceres 2.1 introduced manifolds, and 2.2 removed the local parameterisations that they replace.
#if CERES_VERSION_MAJOR > 2 || CERES_VERSION_MINOR > 0
#define RECONSTRUCT_HAS_MANIFOLDS
#include <ceres/product_manifold.h>
#include <ceres/sphere_manifold.h>
#else
#include <ceres/local_parameterization.h>
#endif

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
#ifdef RECONSTRUCT_HAS_MANIFOLDS
  auto* space = new ceres::ProductManifold<ceres::EuclideanManifold<3>, ceres::EigenQuaternionManifold>();
#else
  auto* space = new ceres::ProductParameterization(new ceres::IdentityParameterization(3),
                                                   new ceres::EigenQuaternionParameterization());
#endif
  problem.AddParameterBlock(parameters.data(), 7, space);
}

/// Adds a unit vector as a parameter block, constrained to keep its length.
inline void add_direction_block(ceres::Problem& problem, Eigen::Vector3d& direction) {
#ifdef RECONSTRUCT_HAS_MANIFOLDS
  problem.AddParameterBlock(direction.data(), 3, new ceres::SphereManifold<3>());
#else
  problem.AddParameterBlock(direction.data(), 3, new ceres::HomogeneousVectorParameterization(3));
#endif
}

/// To first order, the rotation vector.
template <class T>
Eigen::Vector3<T> small_turn(const Eigen::Quaternion<T>& turn) {
  return T(turn.w() < 0.0 ? -2 : 2) * turn.vec();
}

}  // namespace reconstruct
