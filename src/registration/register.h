#pragma once

#include <string_view>

#include "core/setting.h"
#include "registration/icp.h"

namespace reconstruct {

/// The values of `refine.cost` that register one pair at a time.
Words registration_costs();

/// Coarse to fine. Colour enters on the finest level only.
Registration register_densely(const CloudPyramid& source, const CloudPyramid& target, const Pose& initial,
                              std::string_view cost);

}  // namespace reconstruct
