#pragma once

#include <deque>

#include "pipeline/stored/stored.h"
#include "sensor/recording.h"

// What preprocessing concludes from all frames together.
namespace reconstruct {

/// Lists the frames that were usable, and warns of the others. Throws InputError where too many are not.
/// The sensor gets its scene depth here.
FrameIndex index_frames(const std::deque<FrameOutcome>& outcomes, const Sensor& sensor,
                        const InputOptions& input, Words& warnings);

/// Where the camera stood still while something moved, this leaves only the moving thing in the stored frames
/// if the options ask for that, and otherwise warns.
void handle_static_background(const PreprocessOptions& options, FrameIndex& index, Draft& draft);

}  // namespace reconstruct
