#pragma once

#include "core/resources.h"
#include "pipeline/steps.h"
#include "reconstruct/run.h"
#include "workspace/workspace.h"

namespace reconstruct {

/// A run whose inputs have been read and whose steps are planned. It keeps references to its arguments.
class PlannedRun {
 public:
  /// Throws InputError for a choice of stages that the plan cannot meet, and touches no file.
  PlannedRun(const RunRequest& request, const std::vector<RecordingInputs>& recordings);

  /// What the summary says beside the stages.
  struct Description {
    const std::vector<Dataset>& datasets;
    const Settings& settings;
    const Stopwatch& clock;
    Words warnings;  ///< From before the first step.
  };

  /// Takes the steps, and unless it only assists, writes the results. `digests` are those of the datasets.
  RunResult perform(const Workspace& workspace, NamedValues digests, const Description& description) const;

 private:
  const RunRequest& request_;
  const std::vector<RecordingInputs>& recordings_;
  /// Its back end is chosen only when the run starts, since that choice is kept in the workspace.
  std::shared_ptr<Machine> machine_;
  Plan plan_;
  std::vector<CachePolicy> policies_;
};

}  // namespace reconstruct
