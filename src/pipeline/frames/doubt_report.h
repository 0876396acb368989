#pragma once

#include "reconstruct/verdict.h"
#include "sensor/frames.h"
#include "sensor/recording.h"

// Doubts in the user's terms.
namespace reconstruct {

/// Turns the numbers of checked frames into positions in their recording, which is how users know them. A
/// stretch ends with the recording that it starts in.
void name_by_position(const Frames& frames, const InputOptions& input, Doubt& doubt);

/// For a doubt that has been named so.
std::string warning_of(const Doubt& doubt, const Frames& frames);

}  // namespace reconstruct
