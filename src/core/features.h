#pragma once

#include "core/cloud.h"

namespace reconstruct {

using Descriptors = Eigen::Matrix<float, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// 3D points with a descriptor each, compared by Euclidean distance.
struct Features {
  Points points;
  Descriptors descriptors;  ///< A row per point.
};

}  // namespace reconstruct
