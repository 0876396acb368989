#pragma once

#include "calibration/corrections.h"
#include "pipeline/inputs/camera_file.h"

namespace reconstruct {

/// A preprocessed recording, with what has been learned of its sensor.
struct CalibratedRecording {
  Frames recorded;
  Corrections corrections;
  TermBasis basis;
  std::string camera_file;         ///< The text of its camera.json; empty from a release that wrote none.
  std::shared_ptr<const Imu> imu;  ///< Placed beside the ideal camera. Null where none is used.
};

/// The frames of all recordings, as ideal cameras would have taken them. The frames `unmasked`, which ascend
/// and count through all recordings, keep what was taken to move in them.
Frames corrected_frames(const std::vector<CalibratedRecording>& recordings,
                        const std::vector<int>& unmasked = {});

/// The frames in which something was taken to move.
std::vector<int> masked_frames(const std::vector<CalibratedRecording>& recordings);

/// Lifts the masks of what moves from some of the joined frames, which ascend.
std::vector<CalibratedRecording> without_masks(std::vector<CalibratedRecording> recordings,
                                               const std::vector<int>& frames);

}  // namespace reconstruct
