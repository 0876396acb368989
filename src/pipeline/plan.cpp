#include "pipeline/plan.h"

#include <fmt/format.h>

#include "core/error.h"

namespace reconstruct {

std::vector<PlannedStage> plan_stages(const RunRequest& request) {
  const std::vector<Stage> stages =
      request.poses.empty()
          ? std::vector{preprocess_stage(), odometry_stage(), submaps_stage(),       loops_stage(),
                        optimize_stage(),   refine_stage(),   export_stage("refine")}
          : std::vector{preprocess_stage(), poses_stage(), export_stage("poses")};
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
