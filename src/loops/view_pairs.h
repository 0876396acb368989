#pragma once

#include "registration/view.h"
#include "surfels/submap.h"

namespace reconstruct {

/// A keyframe of each of two submaps, compared in both directions on the coarsest level. See Fit.
struct ViewPair {
  int source = 0;
  int target = 0;
  Pose target_from_source = Pose::Identity();
  double in_view = 0;
  double overlap = 0;
  double agreement = 0;
};

/// The most in view come first. `target_from_source` is between the anchors; `odometry` places the other
/// keyframes.
std::vector<ViewPair> compare_views(const Submap& source, const Submap& target,
                                    const Pose& target_from_source, const PoseGraph& odometry,
                                    const ViewCache& views);

/// Low when either submap has surface where the other's cameras saw free space.
double overall_agreement(const std::vector<ViewPair>& pairs);

}  // namespace reconstruct
