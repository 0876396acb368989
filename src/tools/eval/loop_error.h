#pragma once

#include "loops/loop.h"
#include "loops/places.h"

namespace reconstruct {

struct LoopScore {
  int true_loops = 0;
  int accepted = 0;
  int correct = 0;

  double precision() const { return accepted == 0 ? 1 : static_cast<double>(correct) / accepted; }
  double recall() const { return true_loops == 0 ? 1 : static_cast<double>(correct) / true_loops; }
};

/// A true loop is a pair of submaps, not consecutive, that overlap by 30% under the reference poses. An
/// accepted loop is correct when it is true and puts the surface within 20 cm of where the reference does.
/// Submaps without reference poses do not count.
LoopScore score_loops(const std::vector<Loop>& loops, const std::vector<Place>& places,
                      const Odometry& odometry, const std::vector<double>& frame_times,
                      const Trajectory& reference);

}  // namespace reconstruct
