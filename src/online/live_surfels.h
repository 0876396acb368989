#pragma once

#include "fusion/surfel_map.h"
#include "online/deformation.h"
#include "online/keyframe_graph.h"

namespace reconstruct {

/// A surfel map that follows the corrections of a graph. One thread changes it, and any may read it.
///
/// A frame is fused only with the surfels of keyframes that are near it in the graph. After a drift, a
/// surface that is seen again is therefore held twice, until a loop brings the two together.
class LiveSurfels {
 public:
  /// Beyond about `memory` bytes, the map is thinned.
  explicit LiveSurfels(size_t memory);

  /// The frame's pose is that relative to its keyframe.
  void fuse(PosedFrame frame, int keyframe, const PoseGraph& graph);

  /// Deforms the surfels, if a pose has changed by more than would shift the scene by `slack` of its depth.
  void follow(const PoseGraph& graph, double scene_depth, double slack);

  /// Those whose keyframes are wanted.
  std::vector<Surfel> read(const std::function<bool(int keyframe)>& is_wanted) const;

 private:
  /// The surfels that one frame has started. A patch never changes, so readers need no lock for long.
  struct Patch {
    Surfels surfels;
    std::vector<Observers> observers;
    Eigen::AlignedBox3f bounds;
    int first_keyframe = 0;
    int last_keyframe = 0;  ///< That saw any of them.

    void add(const kernels::Surfel& surfel, const Observers& seen_by);
  };
  using Patches = std::vector<std::shared_ptr<const Patch>>;

  static size_t size_of(const Patches& patches);
  void extend_poses(const PoseGraph& graph);
  Patch updated(const Patch& patch, const kernels::Surfel* fused, int keyframe) const;
  Patches thinned(const Patches& patches) const;
  void publish(Patches patches, int32_t time);

  size_t most_surfels_;
  float spacing_ = 0;        ///< That it was last thinned to, m.
  std::vector<Pose> poses_;  ///< Of the keyframes, as the surfels agree with them.
  mutable std::mutex mutex_;
  Patches patches_;
  int32_t time_ = 0;  ///< Counts the fused frames.
};

}  // namespace reconstruct
