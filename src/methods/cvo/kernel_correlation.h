#pragma once

#include "core/normal_equations.h"
#include "labels/votes.h"
#include "registration/indexed_cloud.h"

// Kernel correlation of two coloured clouds, which chooses no correspondences:
//   F(T) = Σ_ij c_ij·exp(−‖x_i − T·z_j‖²/2ℓ²),   c_ij = exp(−‖colour_i − colour_j‖²/2σ²)·w^(‖p_i − p_j‖²/2).
// p are the clouds' descriptors, which here are distributions over classes, and w is the source's
// mismatch_weight: the weight of two points that are sure of different classes. Pairs more than 3ℓ apart are
// left out, which makes the sum sparse.
namespace reconstruct {

inline constexpr float kColourLength = 0.08F;  ///< σ, for RGB in [0, 1].
inline constexpr float kKernelCutoff = 3;      ///< In units of ℓ.

/// A row for each tally: the shares of its classes. Classes whose labels differ by a multiple of 32 count as
/// one.
Descriptors class_distributions(const std::vector<VoteTally>& tallies);

/// Some points of a cloud, with their colours and their distributions.
Cloud kernel_points(const Cloud& cloud, const std::vector<int>& chosen);
Cloud kernel_points(const Cloud& cloud, size_t most);

struct KernelSum {
  double value = 0;        ///< F
  NormalEquations frozen;  ///< For −F with every term's weight held, as in a weighted Kabsch step.
  Matrix6 curvature = Matrix6::Zero();  ///< Of −F, with the weights free to change.
  int supported = 0;                    ///< Source points with any target point in reach.

  /// With frozen weights the Hessian resists sliding, so steps along surfaces are too short. This uses the
  /// true Hessian instead, but in no direction less than a small share of the frozen one.
  NormalEquations system() const;
};

/// `length` is ℓ.
KernelSum correlate(const Cloud& source, const IndexedCloud& target, const Pose& target_from_source,
                    double length);

/// F/√(F_xx·F_zz): 1 for two samplings of the same thing at the right pose, and 0 where nothing meets.
double alignment_score(const IndexedCloud& source, const IndexedCloud& target, const Pose& target_from_source,
                       double length);

/// Scales the source's colours so that they are as bright as the target's where the two meet.
Cloud with_exposure_of(const IndexedCloud& target, Cloud source, const Pose& target_from_source,
                       double length);

/// Climbs F at one ℓ until it settles.
Pose maximise_correlation(const Cloud& source, const IndexedCloud& target, Pose target_from_source,
                          double length);

}  // namespace reconstruct
