#pragma once

#include "io/recordings/dataset.h"
#include "reconstruct/run.h"

namespace reconstruct {

/// Counts the poses in a stage's trajectory, if it has one, and measures them against the reference.
void score_stage(const fs::path& workspace, const Dataset& dataset, StageResult& stage);

void write_summary_and_report(const fs::path& workspace, const Dataset& dataset, const RunResult& result);

}  // namespace reconstruct
