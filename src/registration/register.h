#pragma once

#include <optional>
#include <string_view>

#include "core/setting.h"
#include "registration/icp.h"

namespace reconstruct {

/// The values of `refine.cost` that register one pair at a time.
Words registration_costs();

/// Coarse to fine. Colour enters on the finest level only.
Registration register_densely(const CloudPyramid& source, const CloudPyramid& target, const Pose& initial,
                              std::string_view cost);

/// With fewer points, a cloud gives no normals that ICP could use.
inline constexpr size_t kDenseCloud = 4096;

/// Aligns any two clouds: dense registration from each of the `guesses`, or without any, from those of FPFH
/// with Fast Global Registration and RANSAC. Scales come from the clouds' size, and missing normals are
/// estimated. Where the result cannot be vouched for, there is none, and `doubt` is set to the cause.
std::optional<Registration> register_clouds(Cloud source, Cloud target, std::vector<Pose> guesses = {},
                                            std::string* doubt = nullptr);

}  // namespace reconstruct
