#pragma once

#include "maps/plan/floor_plan.h"
#include "workspace/json.h"

namespace reconstruct {

/// The rooms of all storeys, as in plan.json. Without `is_surveyed` they have no walls, only outlines.
Json rooms_json(const std::vector<StoreyPlan>& plans, bool is_surveyed);

}  // namespace reconstruct
