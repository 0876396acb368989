#include "api/planned_run.h"

#include "api/backend_choice.h"
#include "api/remembered_request.h"
#include "api/request.h"
#include "api/results.h"
#include "core/log.h"
#include "pipeline/inputs/dataset_digest.h"

namespace reconstruct {
namespace {

StageChoice stages_in(const RunRequest& request) {
  StageChoice choice{request.from, request.until, request.only};
  // Online mapping leaves preprocessed frames, and `preprocess` only has to take them over.
  if (request.online && choice.only == "online" && choice.from.empty() && choice.until.empty())
    return {"online", "preprocess"};
  if (request.online && choice.until == "online" && choice.from != "preprocess")
    return {choice.from, "preprocess", choice.only};
  return choice;
}

}  // namespace

PlannedRun::PlannedRun(const RunRequest& request, const std::vector<RecordingInputs>& recordings)
    : request_(request),
      recordings_(recordings),
      machine_(std::make_shared<Machine>(Machine{.memory = memory_of(request), .threads = request.threads})) {
  const Planned<Machine> machine({}, [chosen = machine_] { return *chosen; });
  plan_reconstruction(plan_, recordings, machine, request.online ? Online::kFirst : Online::kNo);
  policies_ = cache_policies(plan_, stages_in(request));
}

RunResult PlannedRun::perform(const Workspace& workspace, NamedValues digests,
                              const Description& description) const {
  std::optional<LockedFile> turn = workspace.take_turn();
  machine_->backend = &choose_backend(request_.backend, workspace.root());
  turn.reset();
  log::info("back end: {} ({})", machine_->backend->name(), machine_->backend->hardware());

  // A killed run must be remembered too. One with --only may yet be refused, and must then change nothing.
  if (!request_.assist && request_.only.empty()) remember_request(request_);
  digests.merge(NamedValues(recordings_.front().side.digests));
  for (int i = 0; i < std::ssize(recordings_); ++i) {
    if (const auto& imu = recordings_[i].source.recording.imu) digests[name_for("imu", i)] = imu_digest(*imu);
  }
  Runner runner(plan_, workspace, std::move(digests), recordings_.front().side.watch);
  RunResult result = runner.run(policies_, [&](const PlannedStep& step) {
    if (step.name() == "online") publish_live_results(workspace);
  });
  result.warnings.insert(result.warnings.begin(), description.warnings.begin(), description.warnings.end());
  if (request_.assist) return result;
  if (!request_.only.empty()) remember_request(request_);
  // Frames that are in no dataset have been counted only by preprocessing.
  if (description.datasets.front().frames.empty()) result.frames = Stored(workspace.root()).frames().count();
  result.seconds = description.clock.seconds();
  write_results(workspace, runner, description.datasets, description.settings, result);
  return result;
}

}  // namespace reconstruct
