#include "workspace/plan.h"

#include <fmt/format.h>
#include <algorithm>

#include "core/error.h"

namespace reconstruct {
namespace {

struct StepRange {
  size_t begin = 0;
  size_t end = 0;
};

/// The steps of a stage, or one step by its own name, for all recordings.
StepRange steps_named(const std::string& name, const std::vector<PlannedStep>& steps) {
  const auto matches = [&](const PlannedStep& step) { return name == step.id.stage || name == step.id.name; };
  const auto first = std::ranges::find_if(steps, matches);
  if (first == steps.end()) {
    Words stages;
    for (const PlannedStep& step : steps) {
      if (stages.empty() || stages.back() != step.id.stage) stages.emplace_back(step.id.stage);
    }
    reject("unknown stage '{}': the stages are {}{}", name, fmt::join(stages, ", "),
           suggestion(name, stages));
  }
  return {static_cast<size_t>(first - steps.begin()),
          static_cast<size_t>(std::find_if_not(first, steps.end(), matches) - steps.begin())};
}

}  // namespace

std::string name_for(std::string_view kind, int recording) {
  return recording == 0 ? std::string(kind) : fmt::format("{}-{}", kind, recording + 1);
}

Planned<StageFiles> Plan::insert(PlannedStep step) {
  // A step goes beside its like for the other recordings, so that the run can stop after any stage.
  const auto like = std::find_if(steps_.rbegin(), steps_.rend(), [&](const PlannedStep& other) {
    return std::string_view(other.id.name) == step.id.name;
  });
  const PlannedStep& added =
      *steps_.insert(like == steps_.rend() ? steps_.end() : like.base(), std::move(step));
  return {{{added.name()}}, [output = added.output] { return *output; }};
}

std::vector<CachePolicy> cache_policies(const Plan& plan, const StageChoice& choice) {
  const std::vector<PlannedStep>& steps = plan.steps();
  const bool only = !choice.only.empty();
  if (only && !(choice.from.empty() && choice.until.empty())) reject("--only excludes --from and --until");
  const std::string& from = only ? choice.only : choice.from;
  const std::string& until = only ? choice.only : choice.until;
  const size_t first_forced = from.empty() ? steps.size() : steps_named(from, steps).begin;
  const size_t end = until.empty() ? steps.size() : steps_named(until, steps).end;
  if (!from.empty() && first_forced >= end) reject("--from {} comes after --until {}", from, until);

  std::vector<CachePolicy> policies(std::min(first_forced, end),
                                    only ? CachePolicy::kRequire : CachePolicy::kReuse);
  policies.resize(end, CachePolicy::kRecompute);
  return policies;
}

}  // namespace reconstruct
