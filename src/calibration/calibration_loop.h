#pragma once

#include "calibration/corrections.h"
#include "calibration/sensor_fit.h"
#include "tracking/tracker.h"

namespace reconstruct {

struct CalibrationOptions {
  Setting<bool> sensor{"calibration.sensor",
                       true,
                       {},
                       "",
                       "Fit the lens, the colour camera, the lag, the shutters, the vignette and the error "
                       "of depth to the recording."};
  Setting<bool> movers{"calibration.movers",
                       true,
                       {},
                       "",
                       "Find people and things that move, or are fixed to the camera, and leave them out."};
  Setting<bool> stereo{"calibration.stereo",
                       false,
                       {},
                       "",
                       "Depth was matched from the colour images, so it shares their view and their moment, "
                       "and errs by its disparity. A stereo recording sets it."};
  Setting<std::string> camera{
      "calibration.camera", "", any_path(), "",
      "The camera.json of an earlier run with the same sensor. It holds unless this recording shows better."};

  SettingList all() { return {&sensor, &movers, &stereo, &camera}; }
};

/// Tracks frames. Each pass over a recording has its own name.
using TrackingPass = std::function<Odometry(const std::string& name, const Frames&, const AlignmentOptions&,
                                            const EarlierPass&)>;

struct CalibrationSetup {
  CalibrationOptions options;
  std::string colour;  ///< As `odometry.colour`.
  AlignmentOptions alignment;
  Terms assumed{};
  TrackingPass track;
  const Backend* backend = &cpu_backend();
  bool may_use_device = false;
};

struct CalibratedOdometry {
  Odometry odometry{std::vector<TrackedFrame>()};
  Corrections corrections;
  SensorFit fit;
  bool colour_is_unregistered = false;  ///< Even after the corrections.
};

/// Tracks a recording, learns from the path what moved and how the sensor errs, and tracks it again where
/// that changes much.
CalibratedOdometry track_and_calibrate(const Frames& recorded, const CalibrationSetup& setup);

}  // namespace reconstruct
