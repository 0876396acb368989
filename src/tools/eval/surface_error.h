#pragma once

#include "core/cloud.h"

namespace reconstruct {

struct SurfaceError {
  double accuracy = 0;      ///< Mean distance from the estimate to the reference, m.
  double completeness = 0;  ///< Mean distance from the reference to the estimate, m.
  double precision = 0;     ///< Share of the estimate within the threshold of the reference.
  double recall = 0;        ///< Share of the reference within the threshold of the estimate.
  double f_score = 0;
};

/// A point with a normal stands for a small disc, so that the spacing of samples does not count as error.
SurfaceError surface_error(const Cloud& reference, const Cloud& estimate, double threshold);

/// reference_from_estimate by ICP, for surfaces that are already within about 10 cm of each other.
Pose align_surfaces(Cloud reference, Cloud estimate);

}  // namespace reconstruct
