#pragma once

#include "fusion/submap.h"
#include "registration/view.h"
#include "sensor/frame.h"
#include "tracking/odometry.h"

namespace reconstruct {

/// Bounds the drift of odometry between two keyframes. A loop that needs a larger correction is perceptual
/// aliasing: it joins two places that only look alike, which the images alone cannot reveal.
class DriftBudget {
 public:
  DriftBudget(const Odometry& odometry, const Frames& frames);

  /// The bound in metres. Between segments, it includes how far the camera can have moved while tracking was
  /// lost. Across doubtful steps, it includes one slip.
  double between(int keyframe, int other) const;

  bool allows(const PoseEdge& loop) const;

  bool are_in_one_segment(int keyframe, int other) const {
    return odometry_.segment_of_keyframe(keyframe) == odometry_.segment_of_keyframe(other);
  }

 private:
  const Odometry& odometry_;
  std::vector<double> depths_;       ///< Of the scene at each keyframe, m.
  std::vector<int> firsts_;          ///< The first keyframe of each segment.
  std::vector<double> since_start_;  ///< Per keyframe, m.
  std::vector<int> doubts_;          ///< The number of doubtful steps up to each keyframe.
};

/// A keyframe of each of two submaps, compared in both directions on the coarsest level. See Fit.
struct ViewPair {
  int source = 0;
  int target = 0;
  Pose target_from_source = Pose::Identity();
  double in_view = 0;
  double overlap = 0;
  double agreement = 0;
};

/// Compares the keyframes of two submaps, and returns the pairs with the largest common view first.
/// `target_from_source` is between the anchors; `odometry` places the other keyframes.
std::vector<ViewPair> compare_views(const Submap& source, const Submap& target,
                                    const Pose& target_from_source, const PoseGraph& odometry,
                                    const ViewCache& views);

/// Low when either submap has surface where the other's cameras saw free space.
double overall_agreement(const std::vector<ViewPair>& pairs);

}  // namespace reconstruct
