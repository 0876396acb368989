#pragma once

#include "loops/loop.h"
#include "loops/places.h"
#include "loops/plausibility.h"
#include "registration/align.h"

namespace reconstruct {

/// Where a candidate's initial pose came from. That decides how it is refined, and how strictly it is
/// checked.
enum class Evidence {
  kOdometry,  ///< Drifted poses. Only the images are tried; the pair gets a second chance later.
  kFeatures,  ///< Nothing but resemblance.
  /// Poses that other loops have corrected. A shared floor is then a valid constraint, though a partial one.
  kCorrectedPoses,
};

/// Refines a guess between two places densely and judges the result. Aligning a keyframe of each is the more
/// exact way; places that were seen from very different sides are registered as clouds instead.
class LoopVerifier {
 public:
  LoopVerifier(const std::vector<Place>& places, const Odometry& odometry, const ViewCache& views,
               const Frames& frames, const AlignmentOptions& alignment, double min_overlap)
      : places_(places),
        graph_(odometry.graph()),
        views_(views),
        drift_(odometry, frames),
        alignment_(alignment),
        min_overlap_(min_overlap) {}

  /// False when odometry puts two places so far apart that no drift lets them overlap; that spares the
  /// search.
  bool could_overlap(int source, int target) const;

  /// `target_from_source` is between the places' anchors.
  Loop verify(int source, int target, const Pose& target_from_source, Evidence evidence) const;

  /// As Choi et al. 2015 accept a loop: at the pose that was given, and by its overlap alone.
  Loop verify_overlap(int source, int target, const Pose& target_from_source) const;

 private:
  // Each fills in the loop's figures and returns its verdict.
  LoopVerdict judge_views(const ViewPair& pair, Evidence evidence, Loop& loop) const;
  LoopVerdict judge_clouds(const Pose& guess, Evidence evidence, Loop& loop) const;
  LoopVerdict judge_whole(Evidence evidence, Loop& loop) const;

  const std::vector<Place>& places_;
  const PoseGraph& graph_;
  const ViewCache& views_;
  DriftBudget drift_;
  const AlignmentOptions& alignment_;
  double min_overlap_;
};

}  // namespace reconstruct
