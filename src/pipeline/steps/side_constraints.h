#pragma once

#include "methods/side_constraints.h"
#include "pipeline/values.h"

namespace reconstruct {

inline void store(const SideResults& results, const StageFiles& output) {
  if (results.planes) output.write_record(files::kPlanes, *results.planes);
  if (results.priors) output.write_record(files::kPriors, *results.priors);
}

}  // namespace reconstruct
