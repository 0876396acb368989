#pragma once

#include "calibration/calibration_loop.h"
#include "io/file.h"

namespace reconstruct {

/// What the terms of a sensor are relative to.
struct TermBasis {
  Camera camera;  ///< The stated one, at the size of the ideal frames.
  double period = 1;
  double scene_depth = 1;
};

/// camera.json: the sensor in pixels, metres and the recording's unit of time.
std::string camera_file_text(const CalibratedOdometry& calibrated, const TermBasis& basis);

/// The terms that such a file gives a recording, whatever camera that states. Throws InputError.
Terms read_camera_file(const fs::path& file, const TermBasis& basis);

}  // namespace reconstruct
