#include "core/normal_equations.h"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

namespace reconstruct {

void NormalEquations::add(const Eigen::Vector3d& point, const Eigen::Vector3d& direction, double residual,
                          double weight) {
  Vector6 jacobian;
  jacobian << direction, point.cross(direction);
  hessian.noalias() += (weight * jacobian) * jacobian.transpose();
  gradient += weight * residual * jacobian;
}

void NormalEquations::add(const NormalEquations& other, double weight) {
  hessian += weight * other.hessian;
  gradient += weight * other.gradient;
}

Vector6 NormalEquations::solve() const {
  const double damping = 1e-8 * hessian.trace() + 1e-12;
  return (hessian + damping * Matrix6::Identity()).ldlt().solve(-gradient);
}

std::pair<Vector6, Matrix6> symmetric_eigen(const Matrix6& matrix) {
  const Eigen::SelfAdjointEigenSolver<Matrix6> solver(matrix);
  return {solver.eigenvalues(), solver.eigenvectors()};
}

ConstraintSpectrum::ConstraintSpectrum(const Eigen::Vector3d& centre, double radius)
    : twist_from_balanced_(adjoint(Pose(Eigen::Translation3d(centre)))) {
  twist_from_balanced_.rightCols<3>() /= std::max(radius, 1e-9);
}

void ConstraintSpectrum::add(const Matrix6& hessian, double weight) {
  const Matrix6 balanced = twist_from_balanced_.transpose() * hessian * twist_from_balanced_;
  if (balanced.trace() > 0) sum_ += weight / balanced.trace() * balanced;
}

double ConstraintSpectrum::weakest() const {
  return std::max(0.0, Eigen::SelfAdjointEigenSolver<Matrix6>(sum_, Eigen::EigenvaluesOnly).eigenvalues()[0]);
}

Matrix6 ConstraintSpectrum::strong_part(double threshold) const {
  const auto [values, vectors] = symmetric_eigen(sum_);
  const Vector6 kept = (values.array() >= threshold).cast<double>();
  const Matrix6 basis = twist_from_balanced_ * vectors;
  return basis * kept.asDiagonal() * basis.inverse();
}

}  // namespace reconstruct
