#pragma once

#include "io/file.h"
#include "tools/synth/synthetic_recording.h"

namespace reconstruct {

/// Writes a recording as a TUM folder, with calibration.txt and the true surface in surface.ply. The folder
/// must be new, empty, or written by this function before.
void write_tum_folder(const fs::path& folder, const SyntheticRecording& recording);

/// The same for a stereo camera: left/, right/ and Kalibr's camchain.yaml.
void write_stereo_folder(const fs::path& folder, const SyntheticRecording& recording);

}  // namespace reconstruct
