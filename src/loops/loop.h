#pragma once

#include <string>

#include "core/pose_graph.h"

namespace reconstruct {

/// A pair of submaps that was tried, and what came of it.
struct Loop {
  static constexpr const char* kAccepted = "accepted";
  static constexpr const char* kLowOverlap = "low overlap";
  static constexpr const char* kTooFar = "too far from odometry";

  int source = 0;  ///< The earlier submap.
  int target = 0;
  std::string
      guess;  ///< Where the initial pose came from: "odometry", "corrected poses", or a kind of feature.
  std::string verdict;   ///< kAccepted, or the check that failed.
  double overlap = 0;    ///< Of the two submaps' clouds.
  double agreement = 0;  ///< This and the next: see Fit.
  double correlation = 0;
  double constraint = 0;
  PoseEdge edge;  ///< Between a keyframe of each.

  bool accepted() const { return verdict == kAccepted; }
};

/// Two submaps that overlap this much under the true poses make a true loop.
inline constexpr double kTrueLoopOverlap = 0.3;

}  // namespace reconstruct
