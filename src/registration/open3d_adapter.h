#pragma once

#include <optional>

#include "core/cloud.h"
#include "registration/icp.h"
#include "registration/matching.h"

namespace reconstruct {

/// Normals from the neighbours within `radius`, turned to agree with each other and to point outwards.
Points estimate_normals(const Points& points, double radius);

/// FPFH descriptors (Rusu et al. 2009) of a cloud with normals and about one point per voxel. Only the
/// `count` least ordinary are kept: the rest lie on planes, where all look alike.
Features fpfh_features(const Cloud& cloud, double voxel, size_t count);

/// target_from_source by Fast Global Registration (Zhou et al. 2016), or nothing when too few matches pass
/// the tuple test.
std::optional<Pose> align_by_fgr(const Matches& matches, double inlier_distance);

/// Open3D's coloured ICP (Park et al. 2017). The information is that of point-to-plane at its solution.
Registration run_coloured_icp(const IndexedCloud& source, const IndexedCloud& target, const Pose& initial);

}  // namespace reconstruct
