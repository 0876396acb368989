#pragma once

#include <utility>

#include "core/se3.h"

namespace reconstruct {

/// A Gauss-Newton system for one pose. Its unknown is the twist ξ in exp(ξ)·target_from_source.
struct NormalEquations {
  Matrix6 hessian = Matrix6::Zero();
  Vector6 gradient = Vector6::Zero();

  /// Adds a residual that grows along `direction` when `point`, in the target frame, moves.
  void add(const Eigen::Vector3d& point, const Eigen::Vector3d& direction, double residual, double weight);
  void add(const NormalEquations& other, double weight = 1);

  /// The minimising twist. Directions without any constraint stay at zero.
  Vector6 solve() const;
};

/// The eigenvalues of a symmetric matrix, ascending, and its eigenvectors as columns.
std::pair<Vector6, Matrix6> symmetric_eigen(const Matrix6& matrix);

/// How evenly a Hessian constrains the six directions. Rotations are taken about `centre` and weighed at
/// `radius`, so that the figures depend neither on units nor on the origin.
class ConstraintSpectrum {
 public:
  ConstraintSpectrum(const Eigen::Vector3d& centre, double radius);

  /// Adds a Hessian, scaled so that its eigenvalues sum to `weight`.
  void add(const Matrix6& hessian, double weight);

  /// The smallest eigenvalue: 0 where the surface can slide, at most weight / 6.
  double weakest() const;

  /// Projects a twist onto the directions whose eigenvalue reaches `threshold`.
  Matrix6 strong_part(double threshold) const;

 private:
  Matrix6 twist_from_balanced_;
  Matrix6 sum_ = Matrix6::Zero();
};

}  // namespace reconstruct
