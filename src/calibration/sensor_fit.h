#pragma once

#include "calibration/camera_motion.h"
#include "core/setting.h"

namespace reconstruct {

struct SensorFit {
  Terms terms{};
  Words fitted;              ///< The groups of terms that the recording constrains.
  double held_out_gain = 0;  ///< The share by which they lower the cost of pairs that were not fitted.
};

/// Fits the sensor's terms to pairs of uncorrected `frames`, starting from `guess`.
///
/// A group of terms keeps its `assumed` values unless the pairs agree on others that explain a real part of
/// their residuals. All terms keep them unless held-out pairs then align clearly better too.
SensorFit fit_sensor(const Frames& frames, const std::vector<FramePose>& path, const Terms& assumed,
                     const Terms& guess, double photometric_weight, bool is_stereo);

}  // namespace reconstruct
