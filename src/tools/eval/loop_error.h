#pragma once

#include "core/statistics.h"
#include "loops/loop.h"
#include "loops/places.h"

namespace reconstruct {

struct LoopScore {
  int accepted = 0;
  int correct = 0;    ///< Of the accepted: those that join two visits of one place.
  int imprecise = 0;  ///< Of the correct.
  int true_loops = 0;
  int found = 0;            ///< True loops that were accepted and are correct.
  double median_error = 0;  ///< Of the accepted, m.

  /// Both are 0 where there is nothing to count: finding nothing earns no score.
  double precision() const { return share(correct, accepted); }
  double recall() const { return share(found, true_loops); }
};

/// An accepted loop is correct when it puts the surface within a quarter of the scene depth of where the
/// reference does, so that most of a view still meets itself. Beyond 5%, it is imprecise. The overlap that it
/// was accepted on plays no part. A true loop is a pair of submaps, not consecutive, that overlap by 30%
/// under the reference poses. Submaps without reference poses do not count.
LoopScore score_loops(const std::vector<Loop>& loops, const std::vector<Place>& places,
                      const Odometry& odometry, const std::vector<double>& frame_times,
                      const Trajectory& reference);

}  // namespace reconstruct
