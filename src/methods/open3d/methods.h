#pragma once

#include "loops/feature_kinds.h"
#include "registration/icp.h"

// Open3D's own FPFH, Fast Global Registration and coloured ICP. It brings some 70 shared libraries with it,
// so they are in a module that is loaded when one of them is first asked for.
namespace reconstruct {

/// Values of options start with this where they need the module. The rest of each names our method for the
/// job.
inline constexpr std::string_view kOpen3dPrefix = "open3d_";
inline constexpr const char* kOpen3dCost = "open3d_colored";

/// Why the module cannot be used; empty if it can. What follows needs it.
const std::string& open3d_problem();

extern const FeatureKind kOpen3dFeatures;

/// From coarse to fine. The information is that of point-to-plane at its solution.
Registration register_by_open3d(const CloudPyramid& source, const CloudPyramid& target, const Pose& initial);

}  // namespace reconstruct
