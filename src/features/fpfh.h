#pragma once

#include "core/cloud.h"

namespace reconstruct {

/// FPFH descriptors (Rusu et al. 2009) of a cloud with normals and about one point per voxel. Only the
/// `count` least ordinary are kept: the rest lie on planes, where all look alike.
Features fpfh_features(const Cloud& cloud, double voxel, size_t count);

}  // namespace reconstruct
