#pragma once

#include <optional>

#include "features/matching.h"

namespace reconstruct {

/// target_from_source by three-point RANSAC, or nothing when too few matches agree to within
/// `inlier_distance`. Seeded, so the same matches give the same answer.
std::optional<Pose> align_by_ransac(const Matches& matches, double inlier_distance);

}  // namespace reconstruct
