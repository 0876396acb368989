#pragma once

#include "core/cloud.h"

namespace reconstruct {

inline constexpr double kFpfhRadius = 5;  ///< In voxels, as in Zhou et al. 2016.

/// The FPFH descriptor (Rusu et al. 2009) of each point of a cloud with normals; zeros for one that is alone.
Descriptors fpfh_descriptors(const Cloud& cloud, double radius);

/// The features of a cloud with about one point per voxel. Only the `count` most distinctive are kept, since
/// the rest lie on planes, where all descriptors look alike.
Features fpfh_features(const Cloud& cloud, double voxel, size_t count);

}  // namespace reconstruct
