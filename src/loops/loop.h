#pragma once

#include <string>
#include <string_view>

#include "core/pose_graph.h"

namespace reconstruct {

enum class LoopVerdict {
  kAccepted,               ///< It passed every check.
  kTooFewMatches,          ///< The features gave no pose.
  kNoCommonView,           ///< No keyframe of one submap sees enough of the other.
  kNotConverged,           ///< Dense refinement did not settle.
  kDepthDisagrees,         ///< The residual is too high.
  kAppearanceDisagrees,    ///< The intensities correlate too little.
  kUnconstrained,          ///< The surfaces can slide.
  kSurfaceInFreeSpace,     ///< One has surface where the other saw through.
  kTooFarFromOdometry,     ///< Drift cannot explain the correction.
  kLowOverlap,             ///< It aligns, but shares too little.
  kContradictsOtherLoops,  ///< It was pruned, or slid from the corrected poses.
};

/// As loops.json and the report spell it.
constexpr std::string_view verdict_name(LoopVerdict verdict) {
  switch (verdict) {
    case LoopVerdict::kAccepted:
      return "accepted";
    case LoopVerdict::kTooFewMatches:
      return "too few matches";
    case LoopVerdict::kNoCommonView:
      return "no common view";
    case LoopVerdict::kNotConverged:
      return "not converged";
    case LoopVerdict::kDepthDisagrees:
      return "depth disagrees";
    case LoopVerdict::kAppearanceDisagrees:
      return "appearance disagrees";
    case LoopVerdict::kUnconstrained:
      return "unconstrained";
    case LoopVerdict::kSurfaceInFreeSpace:
      return "surface in free space";
    case LoopVerdict::kTooFarFromOdometry:
      return "too far from odometry";
    case LoopVerdict::kLowOverlap:
      return "low overlap";
    case LoopVerdict::kContradictsOtherLoops:
      return "contradicts other loops";
  }
  return {};
}

/// A pair of submaps that was tried, and what came of it.
struct Loop {
  int source = 0;  ///< The earlier submap.
  int target = 0;
  /// Where the initial pose came from: "odometry", "corrected poses", or a kind of feature.
  std::string guess;
  LoopVerdict verdict = LoopVerdict::kTooFewMatches;
  double overlap = 0;    ///< Of the two submaps' clouds.
  double agreement = 0;  ///< This and the next: see Fit.
  double correlation = 0;
  double constraint = 0;
  PoseEdge edge;  ///< Between a keyframe of each.

  bool accepted() const { return verdict == LoopVerdict::kAccepted; }
};

}  // namespace reconstruct
