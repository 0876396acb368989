#pragma once

#include "pipeline/inputs/settings.h"
#include "workspace/runner.h"

namespace reconstruct {

/// Shows what online mapping made, as soon as it is there.
void publish_live_results(const Workspace& workspace);

/// Publishes the model with config.toml, summary.json and report.html, and fills in the figures of `result`.
/// After a run that stopped early, the published model stays only if it is still the one that these options
/// and stages lead to.
void write_results(const Workspace& workspace, const Runner& runner, const std::vector<Dataset>& datasets,
                   const Settings& settings, RunResult& result);

}  // namespace reconstruct
