#pragma once

#include "core/cloud.h"

namespace reconstruct {

/// 3D points with a descriptor each, compared by Euclidean distance.
struct Features {
  Points points;
  Descriptors descriptors;  ///< A row per point.
};

/// What a network made of a submap.
struct SurfelDescriptors {
  Descriptors values;     ///< A row per surfel; NaN where it has none.
  std::vector<int> keys;  ///< The surfels that are worth matching.
};

}  // namespace reconstruct
