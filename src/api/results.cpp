#include "api/results.h"

#include "check/verdict.h"
#include "core/error.h"
#include "core/log.h"
#include "io/results/trajectory_file.h"
#include "pipeline/stored/stored.h"
#include "tools/report/summary.h"
#include "workspace/json.h"
#include "workspace/publication.h"

namespace reconstruct {
namespace {

/// The file is parsed, since another release words its comments differently and lacks newer options.
bool was_published_with(const Settings& settings, const fs::path& root) {
  try {
    Options published;
    published.load(root / "config.toml");
    return published.to_toml() == to_toml(settings);
  } catch (const InputError&) {
    return false;
  }
}

bool summary_has_errors(const fs::path& root) {
  const fs::path file = root / "summary.json";
  return fs::exists(file) && Json::parse(read_file(file), nullptr, false).contains("errors");
}

/// A reference that an earlier run wrote goes, and one that the user put there stays.
void publish_reference(const Trajectory& reference, bool summary_had_errors, const fs::path& root) {
  const fs::path file = root / "groundtruth.txt";
  const fs::path note = root / "stages/reference.txt";
  if (!reference.empty()) {
    write_tum_trajectory(file, reference);
    return write_file(note, hash_file(file));
  }
  // An older release left no note.
  if (fs::is_regular_file(file) &&
      (fs::exists(note) ? read_file(note) == hash_file(file) : summary_had_errors))
    fs::remove(file);
  fs::remove(note);
}

/// Live results belong to the recording that they were made from. Their copies in the stage's folder stay.
void withdraw_foreign_live_results(const fs::path& root) {
  const std::optional<Manifest> online = read_manifest(stage_folder(root, "online") / kManifest);
  const std::optional<Manifest> preprocess = read_manifest(stage_folder(root, "preprocess") / kManifest);
  if (!online || !preprocess ||
      NamedValues(online->key.inputs)["dataset"] == NamedValues(preprocess->key.inputs)["dataset"])
    return;
  for (const char* name : {files::kLiveTrajectory, files::kLiveSurfels}) {
    if (fs::is_regular_file(root / name) && NamedValues(online->files)[name] == hash_file(root / name))
      fs::remove(root / name);
  }
}

void publish_model(const Workspace& workspace) {
  NamedValues results = read_manifest(stage_folder(workspace.root(), "export") / kManifest).value().files;
  for (const char* not_a_result : {files::kTexturePlan, files::kLabelPoints, files::kLabelNormals})
    results.erase(not_a_result);
  publish(workspace, "export", results);
}

/// The model of an older release has none.
void add_verdict(const fs::path& root, RunResult& result) {
  const StageFiles check(stage_folder(root, "check"));
  const std::optional<Manifest> manifest = read_manifest(check.folder() / kManifest);
  if (!manifest) return;
  auto assessment = check.read_record<Assessment>(files::kVerdict);
  result.verdict = assessment.verdict;
  result.doubts = std::move(assessment.doubts);
  // A run that stopped before the check has not repeated its warnings.
  if (result.stages.back().name != "export" && result.stages.back().name != "check")
    result.warnings.insert(result.warnings.end(), manifest->warnings.begin(), manifest->warnings.end());
}

}  // namespace

void publish_live_results(const Workspace& workspace) {
  for (const char* result : {files::kLiveTrajectory, files::kLiveSurfels})
    link_or_copy(stage_folder(workspace.root(), "online") / result, workspace.root() / result);
}

void write_results(const Workspace& workspace, const Runner& runner, const std::vector<Dataset>& datasets,
                   const Settings& settings, RunResult& result) {
  const fs::path& root = workspace.root();
  const Trajectory& reference = datasets.front().reference;
  const bool wrote_reference_before = summary_has_errors(root);
  std::optional<std::vector<StageResult>> rest = runner.stored_rest();
  if (rest && !rest->empty() && !was_published_with(settings, root)) rest.reset();
  if (rest) {
    publish_model(workspace);
    add_verdict(root, result);
  } else if (withdraw(workspace)) {
    log::warn(result.warnings.emplace_back(
        "this run stopped early, and the model of an earlier one does not belong to it; that model and its "
        "description were moved to the folder 'earlier'"));
  }
  write_file(root / "config.toml", to_toml(settings));
  publish_reference(reference, wrote_reference_before, root);
  withdraw_foreign_live_results(root);

  for (const Dataset& dataset : datasets) result.frames += dataset.frames.size();
  for (StageResult& stage : result.stages) score_stage(root, datasets, stage);
  // The summary describes all that is published, also the stages beyond where this run stopped.
  RunResult described = result;
  for (const StageResult& stage : rest.value_or(std::vector<StageResult>()))
    score_stage(root, datasets, described.stages.emplace_back(stage));
  write_summary_and_report(root, datasets, described);
}

}  // namespace reconstruct
