#pragma once

#include "registration/align.h"

#include "core/statistics.h"

// The test that hypotheses about a recording are judged by. A few short stretches of frames are aligned under
// each, and the one that leaves the smaller residuals explains the recording better.
namespace reconstruct {

/// The frames of each stretch: its first, and those 1, 2, 4, 8 and 16 after it, as far as there are any.
std::vector<std::vector<int>> probe_stretches(int frames);

/// One frame aligned with the first of its stretch.
struct Probe {
  /// The negative log-likelihood of a sample's residuals, up to a constant, with their spreads as measured.
  /// It is infinite where the two could not be aligned.
  double misfit = INFINITY;
  double motion = 0;  ///< In scene depths.
  Pose first_from_frame = Pose::Identity();
  bool is_beyond_doubt = false;
};
using Probes = std::vector<std::vector<Probe>>;  ///< By stretch.

/// `load` gives a frame by its number, from any thread. A hypothesis must not lose because its search started
/// badly, so the poses that a `rival` found can be given as further starts.
Probes align_probes(const std::vector<std::vector<int>>& stretches, const std::function<Pyramid(int)>& load,
                    const Probes& rival = {});

/// How much better one hypothesis fits than another.
struct Gain {
  double mean = 0;   ///< The fall in misfit, averaged over the stretches.
  double error = 0;  ///< Its standard error.

  /// The residuals must shrink by a good share, as a mere refit of the sensor's terms would not make them,
  /// and by three standard errors.
  bool is_clear() const { return mean > std::max(0.15, kSigmas * error); }
};
Gain gain_over(const Probes& rival, const Probes& own);

/// From independent measurements of it. Fewer than three show none.
Gain gain_from(std::vector<double> gains);

}  // namespace reconstruct
