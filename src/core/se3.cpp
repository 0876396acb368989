#include "core/se3.h"

#include <cmath>

namespace reconstruct {
namespace {

/// V in exp(v, ω) = (exp(ω), V·v).
Eigen::Matrix3d left_jacobian(const Eigen::Vector3d& omega) {
  const double angle = omega.norm();
  const Eigen::Matrix3d cross = skew(omega);
  const bool tiny = angle < 1e-5;
  const double first = tiny ? 0.5 : (1 - std::cos(angle)) / (angle * angle);
  const double second = tiny ? 1.0 / 6 : (angle - std::sin(angle)) / (angle * angle * angle);
  return Eigen::Matrix3d::Identity() + first * cross + second * cross * cross;
}

}  // namespace

Eigen::Matrix3d skew(const Eigen::Vector3d& a) {
  Eigen::Matrix3d cross;
  cross << 0, -a.z(), a.y(), a.z(), 0, -a.x(), -a.y(), a.x(), 0;
  return cross;
}

Pose exp_se3(const Vector6& twist) {
  const Eigen::Vector3d omega = twist.tail<3>();
  return make_pose(left_jacobian(omega) * twist.head<3>(),
                   Eigen::Quaterniond(Eigen::AngleAxisd(omega.norm(), omega.normalized())));
}

Vector6 log_se3(const Pose& pose) {
  const Eigen::AngleAxisd rotation(pose.linear());
  const Eigen::Vector3d omega = rotation.angle() * rotation.axis();
  Vector6 twist;
  twist << left_jacobian(omega).inverse() * pose.translation(), omega;
  return twist;
}

Matrix6 adjoint(const Pose& pose) {
  Matrix6 result;
  result << pose.linear(), skew(pose.translation()) * pose.linear(), Eigen::Matrix3d::Zero(), pose.linear();
  return result;
}

Pose make_pose(const Eigen::Vector3d& translation, const Eigen::Quaterniond& rotation) {
  Pose pose = Pose::Identity();
  pose.linear() = rotation.normalized().toRotationMatrix();
  pose.translation() = translation;
  return pose;
}

Pose to_pose(const Matrix4& matrix) {
  return Pose(Eigen::Matrix4d(Eigen::Matrix4d(matrix.data()).transpose()));
}

Matrix4 to_matrix(const Pose& pose) {
  Matrix4 matrix{};
  for (int i = 0; i < 16; ++i) matrix[i] = pose(i / 4, i % 4);
  return matrix;
}

bool is_rigid(const Pose& pose) {
  // The tolerance on each entry of the matrix, since files give as few as two decimals.
  constexpr double kRounding = 0.02;
  return pose.matrix().allFinite() && pose.linear().isUnitary(kRounding) && pose.linear().determinant() > 0;
}

Pose orthonormalised(const Pose& pose) {
  return make_pose(pose.translation(), Eigen::Quaterniond(pose.linear()));
}

Pose interpolated(const Pose& from, const Pose& to, double part) {
  return make_pose(from.translation() + part * (to.translation() - from.translation()),
                   Eigen::Quaterniond(from.linear()).slerp(part, Eigen::Quaterniond(to.linear())));
}

double rotation_angle(const Pose& pose) { return Eigen::AngleAxisd(pose.linear()).angle(); }

double displacement(const Pose& motion, double range) {
  return std::hypot(motion.translation().norm(), range * rotation_angle(motion));
}

Pose fit_rigid(const Eigen::Matrix3Xd& source, const Eigen::Matrix3Xd& target) {
  return Pose(Eigen::umeyama(source, target, false));
}

}  // namespace reconstruct
