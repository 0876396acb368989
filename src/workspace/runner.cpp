#include "workspace/runner.h"

#include <algorithm>

#include "core/error.h"
#include "core/job.h"
#include "core/resources.h"

namespace reconstruct {
namespace {

bool begins_stage(const std::vector<PlannedStep>& steps, size_t i) {
  return i == 0 || steps[i].stage() != steps[i - 1].stage();
}

/// Tells the caller of each new stage, which is also a moment to be cancelled at.
void report_stage(const std::vector<PlannedStep>& steps, size_t i) {
  if (Job* job = Job::current(); job != nullptr && begins_stage(steps, i)) job->begin_stage(steps[i].stage());
}

void log_status(const PlannedStep& step, const std::string& status) {
  log::info("{}: {}{}", step.stage(), status,
            step.name() == step.stage() ? "" : " (step " + step.name() + ")");
}

}  // namespace

Words run_in_memory(const Plan& plan) {
  Words warnings;
  for (size_t i = 0; i < plan.steps().size(); ++i) {
    report_stage(plan.steps(), i);
    const PlannedStep& step = plan.steps()[i];
    Journal journal;
    Draft draft{*step.output, journal};
    step.compute(draft)(draft);
    release_free_memory();
    warnings.insert(warnings.end(), draft.warnings.begin(), draft.warnings.end());
  }
  return warnings;
}

RunResult Runner::run(const std::vector<CachePolicy>& policies, const Observer& on_finished) {
  const std::vector<PlannedStep>& steps = plan_.steps();
  const bool has_several = std::ranges::any_of(steps, &PlannedStep::recording);
  RunResult result;
  for (size_t i = 0; i < policies.size(); ++i) {
    const PlannedStep& step = steps[i];
    if (!result.assisted.empty() && result.assisted != step.id.name) break;
    report_stage(steps, i);
    const Stopwatch clock;
    std::optional<Manifest> manifest = find_stored(step, policies[i]);
    const bool cached = manifest.has_value();
    if (!cached) manifest = compute(step, policies[i]);
    if (!manifest) {
      result.assisted = step.id.name;
      continue;
    }
    digests_[step.name()] = manifest->digest();
    *step.output = StageFiles(stage_folder(workspace_.root(), step.name()));
    on_finished(step);

    for (const std::string& warning : manifest->warnings)
      log::warn(result.warnings.emplace_back(has_several ? step.stage() + ": " + warning : warning));
    // A stage's last step has the stage's name, so only an unfinished stage goes by the name of a step.
    if (begins_stage(steps, i) || result.stages.empty()) result.stages.push_back({.cached = true});
    StageResult& stage = result.stages.back();
    stage = {step.name(), stage.cached && cached, stage.seconds + clock.seconds()};
  }
  if (!result.assisted.empty()) log::info("no piece of {} is left", result.assisted);
  return result;
}

std::optional<std::vector<StageResult>> Runner::stored_rest() const {
  NamedValues digests = digests_;
  std::vector<StageResult> rest;
  for (const PlannedStep& step : plan_.steps()) {
    const auto manifest = read_manifest(stage_folder(workspace_.root(), step.name()) / kManifest);
    // An older release did not have every step.
    if (digests.contains(step.name()) || !manifest || !std::ranges::includes(digests, manifest->key.inputs))
      continue;
    digests[step.name()] = manifest->digest();
    if (step.name() == step.stage()) rest.push_back({step.name(), true});
  }
  if (!digests.contains(plan_.steps().back().name())) return std::nullopt;
  return rest;
}

StageKey Runner::key_of(const PlannedStep& step) const {
  const auto& [inputs, options, defaults] = step.dependencies;
  StageKey key{.algorithm = step.id.version, .options = options, .defaults = defaults};
  for (const std::string& input : inputs) key.inputs[input] = digests_.at(input);
  return key;
}

std::optional<Manifest> Runner::find_stored(const PlannedStep& step, CachePolicy policy) const {
  const StageKey key = key_of(step);
  auto [manifest, reason] = policy == CachePolicy::kRecompute
                                ? Workspace::Lookup{{}, "it was asked for"}
                                : workspace_.find(step.name(), key, policy == CachePolicy::kRequire);
  if (!manifest && policy == CachePolicy::kRequire)
    reject("--only needs the stage '{}' first, but {}; use --until instead", step.name(), reason);
  log_status(step, manifest ? "cached" : "running, because " + reason);
  if (manifest && manifest->key.algorithm < key.algorithm) {
    manifest->warnings.push_back(
        fmt::format("the stage '{}' was made by an older version of its algorithm ({}; now {}) and is used "
                    "as it is stored; a run without --only recomputes it",
                    step.name(), manifest->key.algorithm, key.algorithm));
  }
  return manifest;
}

std::optional<Manifest> Runner::compute(const PlannedStep& step, CachePolicy policy) const {
  const StageKey key = key_of(step);
  watch_.require_all_unchanged();
  const fs::path folder = workspace_.begin(step.name(), key, policy == CachePolicy::kReuse);
  Journal journal(folder, workspace_.role());
  if (journal.pieces_found() > 0) log::info("  going on from {} finished pieces", journal.pieces_found());
  Draft draft{StageFiles(folder), journal};
  PlannedStep::Finish finish = step.compute(draft);
  if (workspace_.role() == Role::kAssistant) return std::nullopt;
  std::exchange(finish, nullptr)(draft);
  release_free_memory();
  try {
    watch_.require_all_unchanged();
  } catch (const std::runtime_error&) {
    fs::remove(folder / Journal::kFileName);
    throw;
  }
  return workspace_.commit(step.name(), key, std::move(draft.warnings));
}

}  // namespace reconstruct
