#pragma once

#include <Eigen/Eigenvalues>
#include <Eigen/Geometry>
#include <vector>

namespace reconstruct {

using Plane3f = Eigen::Hyperplane<float, 3>;

/// The least-squares plane of points that are added one by one.
class PlaneFit {
 public:
  void add(const Eigen::Vector3f& point) {
    const Eigen::Vector4d row = point.cast<double>().homogeneous();
    moments_ += row * row.transpose();
  }

  double count() const { return moments_(3, 3); }
  Eigen::Vector3d mean() const { return moments_.topRightCorner<3, 1>() / count(); }

  /// It faces the way that `guess` does, and is `guess` while there are under three points.
  Plane3f refined(const Plane3f& guess) const {
    if (count() < 3) return guess;
    Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> solver;
    solver.computeDirect(moments_.topLeftCorner<3, 3>() / count() - mean() * mean().transpose());
    const Eigen::Vector3f normal = solver.eigenvectors().col(0).cast<float>();
    return {std::copysign(1.0F, normal.dot(guess.normal())) * normal, mean().cast<float>().eval()};
  }

 private:
  Eigen::Matrix4d moments_ = Eigen::Matrix4d::Zero();
};

/// A measured point of a surface.
struct PlaneSample {
  Eigen::Vector3f point;
  Eigen::Vector3f normal;
  float tolerance = 0;  ///< m

  bool lies_on(const Plane3f& plane) const;
};

/// The plane that most samples lie on. There must be some.
Plane3f largest_plane(const std::vector<PlaneSample>& all);

}  // namespace reconstruct
