#pragma once

#include <optional>

#include "registration/icp.h"

namespace reconstruct {

/// Aligns any two clouds without a guess: FPFH and Fast Global Registration, then dense registration. Scales
/// come from the clouds' size, and missing normals are estimated.
std::optional<Registration> register_clouds(Cloud source, Cloud target);

}  // namespace reconstruct
