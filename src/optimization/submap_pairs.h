#pragma once

#include "core/cache.h"
#include "core/memo.h"
#include "loops/places.h"
#include "registration/icp.h"

namespace reconstruct {

struct RefineOptions {
  Setting<int> submap_pairs{
      "refine.submap_pairs", 3, between(0, 100), "per submap",
      "The most overlapping earlier submaps that each is registered with, beside the one before it."};
  Setting<int> keyframe_pairs{
      "refine.keyframe_pairs", 12, between(0, 200), "per keyframe",
      "The most keyframes that each is aligned with in the joint adjustment. 0 skips that step."};
  Setting<int> frame_references{"refine.frame_references", 3, between(0, 20), "per frame",
                                "How many keyframes every other frame is finally aligned with. With 0 it "
                                "keeps its tracked offset from one."};

  SettingList all() { return {&submap_pairs, &keyframe_pairs, &frame_references}; }
};

/// Two clouds by number: the source, then the target.
using CloudPair = std::pair<int, int>;
using Edges = std::vector<PoseEdge>;

/// Consecutive and overlapping submaps, at the poses of a graph.
struct SubmapPairs {
  /// Each submap is paired with the one before it, and with at most `per_submap` other earlier ones.
  /// With `only_facing`, just those pairs are kept whose anchors look at each other.
  SubmapPairs(const std::vector<Place>& all, const Odometry& odometry, const PoseGraph& graph, int per_submap,
              bool only_facing = false);

  Pose target_from_source(size_t pair) const;
  /// The edge between the pair's anchors that a registration gives, or none if it is unsound.
  Edges edge_of(size_t pair, const Registration& result) const;

  const std::vector<Place>& places;
  std::vector<Pose> world_from_submap;
  std::vector<CloudPair> pairs;
};

/// The seam for dense registration between submaps.
using SubmapAligner =
    std::function<Edges(const SubmapPairs&, const Cache<CloudPyramid>&, const Memo<Edges>&)>;

using PairRegistration =
    std::function<Registration(const CloudPyramid& source, const CloudPyramid& target, const Pose& initial)>;

/// Registers each pair on its own.
SubmapAligner pairwise_aligner(PairRegistration method);

}  // namespace reconstruct
