#pragma once

#include <Eigen/Core>
#include <Eigen/Geometry>
#include <numbers>

#include "reconstruct/rig.h"

namespace reconstruct {

/// Named target_from_source wherever it is used, so that products check themselves.
using Pose = Eigen::Isometry3d;

/// Twists and information matrices put translation (m) first and rotation (rad) second.
using Vector6 = Eigen::Matrix<double, 6, 1>;
using Matrix6 = Eigen::Matrix<double, 6, 6>;

inline constexpr double kDegree = std::numbers::pi / 180;

/// The matrix for which skew(a)·b = a × b.
Eigen::Matrix3d skew(const Eigen::Vector3d& a);

Pose exp_se3(const Vector6& twist);
Vector6 log_se3(const Pose& pose);

/// Moves a twist between frames: pose·exp(ξ) = exp(adjoint(pose)·ξ)·pose.
Matrix6 adjoint(const Pose& pose);

/// Normalises the quaternion.
Pose make_pose(const Eigen::Vector3d& translation, const Eigen::Quaterniond& rotation);

Pose to_pose(const Matrix4& matrix);
Matrix4 to_matrix(const Pose& pose);

/// Whether it is finite and neither scales nor mirrors.
bool is_rigid(const Pose& pose);

/// Removes the rounding error that long products leave in the rotation.
Pose orthonormalised(const Pose& pose);

/// `part` of the way from one pose to another, along a straight line and about one axis.
Pose interpolated(const Pose& from, const Pose& to, double part);

double rotation_angle(const Pose& pose);

/// About how far a motion moves points that lie `range` metres away.
double displacement(const Pose& motion, double range);

/// The rigid motion (no scale, no mirror) that best maps the source columns onto the target columns.
Pose fit_rigid(const Eigen::Matrix3Xd& source, const Eigen::Matrix3Xd& target);

}  // namespace reconstruct
