#pragma once

#include "io/recordings/dataset.h"
#include "pipeline/json.h"
#include "reconstruct/run.h"

namespace reconstruct {

/// Writes report.html from the stages of this run. `trajectory` is that of the last stage that has one.
void write_report(const fs::path& workspace, const Dataset& dataset, const RunResult& result,
                  const Json& summary, const Trajectory& trajectory);

}  // namespace reconstruct
