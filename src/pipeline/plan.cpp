#include "pipeline/plan.h"

#include <fmt/format.h>

#include "core/error.h"

namespace reconstruct {
namespace {

std::vector<Stage> stages_for(const RunRequest& request) {
  const Settings& settings = settings_of(request.options);
  if (!request.poses.empty()) return {preprocess_stage(), poses_stage(), export_stage(settings, "poses")};
  std::vector stages{preprocess_stage(), odometry_stage(), submaps_stage()};
  if (settings.needs_descriptors()) stages.push_back(descriptors_stage());
  stages.insert(stages.end(), {loops_stage(settings), optimize_stage(settings), refine_stage(settings),
                               export_stage(settings, "refine")});
  return stages;
}

/// Paths are left out: a file counts by its content, among the inputs.
NamedValues values_in(const Settings& settings, const Words& sections) {
  NamedValues values;
  for (const AnySetting* setting : settings.all()) {
    for (const std::string& section : sections) {
      if (setting->key().starts_with(section + '.') && !setting->is_path())
        values[std::string(setting->key())] = setting->value_as_toml();
    }
  }
  return values;
}

}  // namespace

StageKey key_of(const Stage& stage, const Settings& settings, const NamedValues& digests) {
  StageKey key{.algorithm = stage.algorithm,
               .options = values_in(settings, stage.sections),
               .defaults = values_in({}, stage.sections)};
  for (const std::string& input : stage.inputs) key.inputs[input] = digests.at(input);
  return key;
}

std::vector<PlannedStage> plan_stages(const RunRequest& request) {
  const std::vector<Stage> stages = stages_for(request);
  Words names;
  for (const Stage& stage : stages) names.push_back(stage.name);
  const auto position = [&](const std::string& name, size_t if_empty) -> size_t {
    if (name.empty()) return if_empty;
    const auto found = std::find(names.begin(), names.end(), name);
    if (found == names.end())
      reject("unknown stage '{}': the stages are {}{}", name, fmt::join(names, ", "),
             suggestion(name, names));
    return found - names.begin();
  };

  const bool only = !request.only.empty();
  if (only && !(request.from.empty() && request.until.empty())) reject("--only excludes --from and --until");
  const size_t first_forced = position(only ? request.only : request.from, stages.size());
  const size_t last = position(only ? request.only : request.until, stages.size() - 1);
  if (!request.from.empty() && first_forced > last)
    reject("--from {} comes after --until {}", request.from, request.until);

  const CachePolicy before = only ? CachePolicy::kRequire : CachePolicy::kReuse;
  std::vector<PlannedStage> plan;
  for (size_t i = 0; i <= last; ++i)
    plan.push_back({stages[i], i < first_forced ? before : CachePolicy::kRecompute});
  return plan;
}

}  // namespace reconstruct
