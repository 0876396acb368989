#pragma once

#include <functional>

#include "core/normal_equations.h"
#include "registration/indexed_cloud.h"

namespace reconstruct {

struct Registration {
  Pose target_from_source = Pose::Identity();
  Matrix6 information = Matrix6::Zero();  ///< In the target frame.
  double inlier_share = 0;                ///< Of the source points that were tried.
  double rms = 0;                         ///< Robust spread of the point-to-plane distances, m.
  double constraint = 0;                  ///< See ConstraintSpectrum::weakest().
  bool converged = false;

  bool constrained() const;
};

/// A cost that is added to point-to-plane.
using ExtraTerm = std::function<NormalEquations(const std::vector<Correspondence>&)>;

/// Robust point-to-plane ICP at one resolution, with neighbours up to 2.5 voxels away and within 45° in
/// normal. Along directions in which the surfaces can slide, the pose stays as it was and the information is
/// zero.
Registration run_icp(const IndexedCloud& source, const IndexedCloud& target, const Pose& initial,
                     int max_iterations, const ExtraTerm& extra = {});

/// The figures of point-to-plane ICP at a pose that was found in some other way.
Registration assessed_at(const IndexedCloud& source, const IndexedCloud& target,
                         const Pose& target_from_source);

/// One residual, which grows along `direction` as `point` moves.
struct Residual {
  Eigen::Vector3f point;
  Eigen::Vector3f direction;
  float value = 0;
  float weight = 1;
};

/// The standard deviation of the residuals, judged by their median; at least `floor`.
double robust_scale(const std::vector<Residual>& residuals, double floor);

/// With Cauchy weights.
NormalEquations robust_system(const std::vector<Residual>& residuals, double scale);

}  // namespace reconstruct
