#pragma once

#include "loops/plausibility.h"
#include "online/ferns.h"
#include "online/keyframe_graph.h"
#include "tracking/corners.h"

namespace reconstruct {

/// Ties new keyframes to earlier ones, and corrects the poses. It keeps a reference to the graph.
///
/// Candidates are the keyframes that the poses put in view, and those whose ferns are alike. The second kind
/// also joins the segment that starts after tracking was lost.
class LoopCloser {
 public:
  /// `tolerance` is that of the line process, in scene depths.
  LoopCloser(KeyframeGraph& shared, const Sensor& sensor, const AlignmentOptions& alignment,
             double tolerance);

  /// Deals with the keyframes that came since the last call. Of many, it searches for a few only.
  void catch_up();

 private:
  struct Candidate {
    int keyframe = 0;
    Pose candidate_from_new = Pose::Identity();
  };

  void take_in(int keyframe);
  std::vector<Candidate> in_view_of(int keyframe, const PoseGraph& graph) const;
  std::vector<Candidate> looking_like(int keyframe, const PoseGraph& graph) const;
  std::optional<PoseEdge> verify(int keyframe, const Candidate& candidate) const;
  /// Bundle adjustment of the keyframes at the ends of `loops`, on their dense residuals.
  void adjust_around(const std::vector<PoseEdge>& loops, PoseGraph& graph) const;

  KeyframeGraph& shared_;
  AlignmentOptions alignment_;
  double tolerance_;
  std::vector<double> stamps_;  ///< Of the keyframes so far.
  std::vector<float> depths_;
  Frames seen_;  ///< The same, as the drift budget takes them.
  std::vector<TrackedFrame> links_;
  std::vector<FernCode> codes_;
  ViewCache views_;
  Cache<OrbCorners> corners_;
};

}  // namespace reconstruct
