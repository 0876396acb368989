#pragma once

#include "optimization/submap_pairs.h"

namespace reconstruct {

/// RKHS bundle adjustment (Zhang 2024): maximises the kernel correlation of all pairs at once, by reweighted
/// Gauss-Newton. Each pair has its own ℓ, which starts as wide as its misfit and shrinks as it settles.
/// Returns a result for each pair; unlike those of pairwise registration, they agree around every cycle.
std::vector<Registration> adjust_by_correlation(const std::vector<Pose>& world_from_cloud,
                                                const std::vector<CloudPair>& pairs,
                                                const Cache<CloudPyramid>& clouds);

/// The same as a SubmapAligner.
Edges align_submaps_by_correlation(const SubmapPairs& submaps, const Cache<CloudPyramid>& clouds,
                                   const Memo<Edges>& memo);

}  // namespace reconstruct
