#pragma once

#include <map>

#include "core/memo.h"
#include "loops/feature_kinds.h"
#include "loops/verifier.h"
#include "registration/fit_levels.h"

namespace reconstruct {

struct LoopOptions {
  Setting<int> overlap_candidates{
      "loops.overlap_candidates", 20, between(0, 1000), "per submap",
      "The most earlier submaps that are tried because the poses put them in overlap."};
  Setting<int> lookalike_candidates{"loops.lookalike_candidates", 2, between(0, 1000),
                                    "per submap and feature",
                                    "The most submaps that are tried because they look alike. With as many "
                                    "as there are submaps, every pair is tried."};
  Setting<double> min_overlap{"loops.min_overlap", kAmpleOverlap, between(0.01, 1), "share",
                              "Submaps that share less surface make no loop."};

  Setting<std::string> checks{
      "loops.checks", "all", one_of({"all", "overlap"}), "",
      "What a loop must pass: dense alignment and every check, or as published, only the "
      "least overlap at the pose that it was found with."};

  SettingList all() { return {&overlap_candidates, &lookalike_candidates, &min_overlap, &checks}; }
};

struct LoopSetup {
  LoopOptions options;
  AlignmentOptions alignment;
  std::vector<FeatureKind> features;  ///< In order of trial.
  /// Corrects the poses between rounds, and prunes the loops that contradict the others.
  std::function<GraphSolution(PoseGraph)> solve;
  size_t cached_places = 1000;  ///< How many keep their features in memory. It changes no result.
};

/// Every pair of places that was tried, in order, with its verdict.
std::vector<Loop> find_loops(const std::vector<Place>& places, const Odometry& odometry,
                             const ViewCache& views, const Frames& frames, const LoopSetup& setup,
                             const Memo<Loop>& memo = kAlwaysCompute);

/// The same for the pairs across several recordings, after the `known` ones within each.
std::vector<Loop> join_recordings(const std::vector<Loop>& known, const std::vector<Place>& places,
                                  const Odometry& odometry, const ViewCache& views, const Frames& frames,
                                  const LoopSetup& setup, const Memo<Loop>& memo = kAlwaysCompute);

/// The same for the newest places alone, while a recording goes on. Each comes with the earlier places that
/// look like it, and `graph` has the corrections so far. The graph is not solved.
std::vector<Loop> find_new_loops(const std::map<int, std::vector<int>>& lookalikes, const PoseGraph& graph,
                                 const std::vector<Place>& places, const Odometry& odometry,
                                 const ViewCache& views, const Frames& frames, const LoopSetup& setup);

/// The odometry's graph, followed by the edges of the accepted loops.
PoseGraph graph_with_loops(const Odometry& odometry, const std::vector<Loop>& loops);

/// Whether odometry already links two submaps directly, so that they make no loop.
bool are_consecutive(int source, int target, const std::vector<Place>& places, const Odometry& odometry);

}  // namespace reconstruct
