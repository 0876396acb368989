#pragma once

#include <string>
#include <string_view>

#include "core/pose_graph.h"

namespace reconstruct {

enum class Verdict {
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
constexpr std::string_view verdict_name(Verdict verdict) {
  switch (verdict) {
    case Verdict::kAccepted:
      return "accepted";
    case Verdict::kTooFewMatches:
      return "too few matches";
    case Verdict::kNoCommonView:
      return "no common view";
    case Verdict::kNotConverged:
      return "not converged";
    case Verdict::kDepthDisagrees:
      return "depth disagrees";
    case Verdict::kAppearanceDisagrees:
      return "appearance disagrees";
    case Verdict::kUnconstrained:
      return "unconstrained";
    case Verdict::kSurfaceInFreeSpace:
      return "surface in free space";
    case Verdict::kTooFarFromOdometry:
      return "too far from odometry";
    case Verdict::kLowOverlap:
      return "low overlap";
    case Verdict::kContradictsOtherLoops:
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
  Verdict verdict = Verdict::kTooFewMatches;
  double overlap = 0;    ///< Of the two submaps' clouds.
  double agreement = 0;  ///< This and the next: see Fit.
  double correlation = 0;
  double constraint = 0;
  PoseEdge edge;  ///< Between a keyframe of each.

  bool accepted() const { return verdict == Verdict::kAccepted; }
};

/// Two submaps that overlap this much under the true poses make a true loop.
inline constexpr double kTrueLoopOverlap = 0.3;

}  // namespace reconstruct
