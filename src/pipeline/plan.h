#pragma once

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

}  // namespace reconstruct
