#pragma once

#include "calibration/hypotheses.h"
#include "reconstruct/verdict.h"

namespace reconstruct {

/// A warning for each way in which the images, and not the options, made the reading differ from the plain
/// one. Each names the option that states or forbids it. `rig` is the stated one.
Words warnings_of(const Interpretation& interpretation, const InterpretationOptions& options, const Rig& rig);

/// What such a reading had to guess, and no image can confirm.
std::vector<Doubt> doubts_of(const Interpretation& interpretation, const InterpretationOptions& options);

}  // namespace reconstruct
