#pragma once

#include "loops/find_loops.h"
#include "online/ferns.h"
#include "online/keyframe_graph.h"

namespace reconstruct {

/// Ties new keyframes to earlier ones, and corrects the poses. It keeps a reference to the graph.
///
/// The search is that of the offline stage, with each keyframe as a place. Ferns say which places look alike,
/// and so also join the segment that starts after tracking was lost.
class LoopCloser {
 public:
  /// `tolerance` is that of the line process, in scene depths. Its caches take about `memory` bytes.
  LoopCloser(KeyframeGraph& shared, const Sensor& sensor, const AlignmentOptions& alignment, double tolerance,
             size_t memory);

  /// Deals with the keyframes that came since the last call. Of many, it searches for a few only.
  void catch_up();

 private:
  void take_in(int keyframe);
  PlaceContent describe(int keyframe) const;
  std::vector<int> looking_like(int keyframe, const PoseGraph& graph) const;
  /// Bundle adjustment of the keyframes at the ends of `loops`, on their dense residuals.
  void adjust_around(const std::vector<PoseEdge>& loops, PoseGraph& graph) const;

  KeyframeGraph& shared_;
  LoopSetup setup_;
  double tolerance_;
  std::vector<double> stamps_;  ///< Of the keyframes so far.
  std::vector<float> depths_;
  Frames seen_;  ///< The same, as the search takes them.
  std::vector<TrackedFrame> links_;
  std::vector<FernCode> codes_;
  std::vector<Place> places_;
  ViewCache views_;
  Cache<PlaceContent> contents_;
};

}  // namespace reconstruct
