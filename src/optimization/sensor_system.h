#pragma once

#include "calibration/sensor_prior.h"
#include "core/descent.h"
#include "optimization/joint_system.h"

namespace reconstruct {

/// The unknowns of the joint adjustment.
struct JointState {
  std::vector<Pose> world_from_node;
  Eigen::VectorXd terms;  ///< Those of each recording's sensor, one after another.

  auto terms_of(int sensor) {
    return terms.segment<kernels::kTermCount>(Eigen::Index{kernels::kTermCount} * sensor);
  }
  TermVector terms_of(int sensor) const {
    return terms.segment<kernels::kTermCount>(Eigen::Index{kernels::kTermCount} * sensor);
  }
};

/// A Gaussian prior on JointState::terms. A term without precision is moved to the centre and held there.
struct TermPrior {
  Eigen::VectorXd centre;
  Eigen::VectorXd precision;

  double cost(const Eigen::VectorXd& terms) const { return (terms - centre).cwiseAbs2().dot(precision); }
};

/// The block of a pair's Hessian between its twist and the terms.
using TermCoupling = Eigen::Matrix<float, 6, kernels::kTermCount>;

/// One Gauss-Newton step for all poses and sensors. The poses are eliminated by Schur's complement.
class SensorSystem {
 public:
  SensorSystem(const PoseGraph& graph, Eigen::VectorXd terms);

  void add_coupling(int source, int target, int sensor, const TermCoupling& coupling);
  void add_terms(int sensor, const TermMatrix& hessian, const TermVector& gradient);

  /// The state after `length` times the step. See descend().
  std::optional<Proposal<JointState>> propose(const TermPrior& prior, double damping, double length) const;

  /// What the images say of each sensor, if their cost is `inflation` times χ².
  std::vector<TermEvidence> evidence(double inflation) const;

  /// The poses that the images would give if the sensors had other terms.
  std::vector<Pose> poses_given(const Eigen::VectorXd& terms) const;

  /// Random errors, a column each, whose covariance is the inverse of the whole Hessian. The rows are the
  /// nodes' steps, then the terms.
  std::optional<Eigen::MatrixXd> draw_errors(const TermPrior& prior, int count) const;

  JointSystem poses;

 private:
  /// The system of the terms alone, for a change δ of them.
  struct Reduced {
    Eigen::MatrixXd hessian;
    Eigen::VectorXd gradient;
    Eigen::MatrixXd follow;  ///< The best step of the poses is follow·δ + step.
    Eigen::VectorXd step;
  };
  std::optional<Reduced> reduced(double damping) const;

  Eigen::VectorXd terms_;
  Eigen::MatrixXd coupling_;
  Eigen::MatrixXd hessian_;
  Eigen::VectorXd gradient_;
};

}  // namespace reconstruct
