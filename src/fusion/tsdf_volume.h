#pragma once

#include "fusion/block_tree.h"
#include "fusion/viewpoint.h"

namespace reconstruct {

/// A frame does not update voxels beyond this multiple of its largest depth.
inline constexpr float kBeyondReach = 1.1F;

/// A truncated signed distance field on the leaves of a tree. Voxel (i, j, k) of a level is centred on
/// (i + ½, j + ½, k + ½)·voxel, so the levels nest.
class TsdfVolume {
 public:
  explicit TsdfVolume(BlockTree tree);

  /// Each frame updates every block in its view, and so clears what it sees through. Several frames are
  /// taken at once, so that a block is visited once for all of them.
  void integrate(const std::vector<PosedFrame>& frames);

  const BlockTree& tree() const { return tree_; }
  const kernels::VoxelBlock& block(size_t leaf) const { return blocks_[leaf]; }

 private:
  Ball leaf_ball(size_t leaf) const { return ball_of(tree_.leaves()[leaf], tree_.resolution()); }

  BlockTree tree_;
  std::vector<kernels::VoxelBlock> blocks_;
  std::vector<Ball> groups_;
  size_t integrated_ = 0;  ///< Frames so far.
};

}  // namespace reconstruct
