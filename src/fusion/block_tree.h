#pragma once

#include <unordered_map>
#include <unordered_set>

#include "core/grid.h"
#include "fusion/surfel_map.h"
#include "fusion/viewpoint.h"

namespace reconstruct {

/// The truncation distance. With it, the band of valid distances covers a whole cell of marching cubes even
/// where the surface is slanted.
inline constexpr float kTruncationInVoxels = 3;

/// How fine a volume is. Each level has voxels twice as large as the one before.
struct Resolution {
  float finest = 0;  ///< The voxel of level 0, m.
  int levels = 1;
  float per_range = 0;  ///< The voxel that is wanted, per metre from the camera.

  /// Voxels grow with the range. The levels are placed so that the scene's median depth lies in the middle of
  /// one.
  static Resolution following_range(const Sensor& sensor, float per_range);

  float voxel(int level) const { return finest * static_cast<float>(1 << level); }
  /// The level for a surface at this depth. Its voxels are never smaller than the depth noise there.
  int level_at(float depth, const DepthNoise& noise) const;
};

/// A cube of space, in the grid of blocks of one level.
struct BlockKey {
  int level = 0;
  Cell cell{};

  auto operator<=>(const BlockKey&) const = default;
};

/// The bounding sphere of the block's voxel centres.
Ball ball_of(const BlockKey& block, const Resolution& resolution);

/// The octants, each an eighth of a block, in which a frame has surface. Each is on the level that its range
/// calls for.
std::vector<BlockKey> wanted_octants(const PosedFrame& frame, const Resolution& resolution);

/// The leaves of an octree: blocks that do not overlap, each as fine as its nearest sighting asks for.
/// Neighbours in the list are mostly neighbours in space.
class BlockTree {
 public:
  BlockTree(const Resolution& resolution, const std::vector<BlockKey>& octants);

  const Resolution& resolution() const { return resolution_; }
  const std::vector<BlockKey>& leaves() const { return leaves_; }

  /// The number of the leaf that is or holds a block; -1 where there is none, or only finer ones.
  int leaf_holding(BlockKey block) const;

 private:
  void add_leaves(const BlockKey& block);

  Resolution resolution_;
  std::vector<BlockKey> leaves_;
  std::vector<std::unordered_set<Cell, CellHash>> split_;         ///< By level.
  std::vector<std::unordered_map<Cell, int, CellHash>> numbers_;  ///< By level.
};

}  // namespace reconstruct
