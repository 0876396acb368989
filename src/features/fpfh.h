#pragma once

#include <optional>

#include "features/matching.h"

namespace reconstruct {

/// FPFH descriptors (Rusu et al. 2009) of a cloud with normals and about one point per voxel. Only the
/// `count` least ordinary are kept: the rest lie on planes, where all look alike.
Features fpfh_features(const Cloud& cloud, double voxel, size_t count);

/// target_from_source by Fast Global Registration (Zhou et al. 2016), or nothing when too few matches pass
/// the tuple test.
std::optional<Pose> align_by_fgr(const Matches& matches, double inlier_distance);

/// Normals from the neighbours within `radius`, turned to agree with each other and to point outwards.
Points estimate_normals(const Points& points, double radius);

}  // namespace reconstruct
