#pragma once

#include "calibration/sensor_prior.h"

namespace reconstruct {

struct SensorFit {
  Terms terms{};
  Words fitted;              ///< The groups of terms that were changed.
  double held_out_gain = 0;  ///< The share by which they lower the cost of pairs that were not fitted.
};

/// Fits the sensor's terms to pairs of uncorrected `frames`, starting from `guess`. It gives tracking and the
/// joint adjustment their start. The terms keep the prior's centre unless held-out pairs align clearly
/// better.
SensorFit fit_sensor(const Frames& frames, const std::vector<FramePose>& path, const SensorPrior& prior,
                     const Terms& guess, double photometric_weight);

}  // namespace reconstruct
