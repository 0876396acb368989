#pragma once

#include "pipeline/steps.h"

namespace reconstruct {

/// Writes the trajectory and the models of a part: the largest into the stage's folder, with its pictures,
/// and each other into segments/NUMBER.
void write_part(const ModelPart& part, int number, Draft& draft);

}  // namespace reconstruct
