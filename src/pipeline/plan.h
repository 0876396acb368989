#pragma once

#include "pipeline/manifest.h"
#include "pipeline/stage.h"
#include "reconstruct/run.h"

namespace reconstruct {

enum class CachePolicy {
  kReuse,  ///< Run only when the stored output does not serve.
  kRecompute,
  kRequire,  ///< The stored output must serve.
};

struct PlannedStage {
  Stage stage;
  CachePolicy policy = CachePolicy::kReuse;
};

/// The stages that `from`, `until` and `only` ask for, in order.
std::vector<PlannedStage> plan_stages(const RunRequest& request);

/// `digests` holds those of the dataset, of the files that options name, and of the stages so far.
StageKey key_of(const Stage& stage, const Settings& settings, const NamedValues& digests);

}  // namespace reconstruct
