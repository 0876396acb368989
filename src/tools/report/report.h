#pragma once

#include "pipeline/stored/stored.h"
#include "workspace/json.h"

namespace reconstruct {

/// Writes report.html from the stages that `summary` lists. `poses` are those of the last that has any.
void write_report(const fs::path& workspace, const Stored& stored, const std::vector<FramePose>& poses,
                  const Trajectory& reference, const Json& summary);

}  // namespace reconstruct
