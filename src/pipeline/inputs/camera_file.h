#pragma once

#include "calibration/sensor_prior.h"
#include "io/file.h"

namespace reconstruct {

/// What the terms of a sensor are relative to.
struct TermBasis {
  Camera camera;      ///< The stated one, at the size of the ideal frames.
  double period = 1;  ///< From one frame that is used to the next, in `unit`.
  double scene_depth = 1;
  Timeline::Unit unit = Timeline::Unit::kSeconds;
  int stride = 1;  ///< Recorded frames in a period.
};

/// What was found of a sensor.
struct SensorReport {
  Terms terms{};
  DepthNoise noise;
  Words fitted;
  double held_out_gain = 0;
  std::optional<Terms> sigma;  ///< The terms' standard deviations, once the joint adjustment has given them.
};

/// camera.json: the sensor in pixels, metres and the recording's unit of time.
std::string camera_file_text(const SensorReport& sensor, const TermBasis& basis);

/// The terms that such a file gives a recording, whatever camera that states. What has to be guessed
/// is added to `warnings`. Throws InputError.
Terms read_camera_file(const fs::path& file, const TermBasis& basis, Words* warnings = nullptr);

}  // namespace reconstruct
