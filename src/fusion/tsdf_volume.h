#pragma once

#include <deque>
#include <unordered_map>

#include "core/grid.h"
#include "fusion/surfel_map.h"

namespace reconstruct {

/// A sparse truncated signed distance field. Voxel (i, j, k) is centred on (i + ½, j + ½, k + ½)·voxel.
class TsdfVolume {
 public:
  explicit TsdfVolume(float voxel) : voxel_(voxel) {}

  /// Takes several frames at once, so that each block is visited once for all of them.
  void integrate(const std::vector<PosedFrame>& frames);

  float voxel() const { return voxel_; }
  size_t size() const { return blocks_.size(); }
  const Cell& cell(size_t block) const { return cells_[block]; }
  const kernels::VoxelBlock& block(size_t block) const { return blocks_[block]; }

  /// The number of the block at a cell, or -1.
  int find(const Cell& cell) const;

 private:
  float voxel_;
  std::deque<kernels::VoxelBlock> blocks_;
  std::vector<Cell> cells_;
  std::unordered_map<Cell, int, CellHash> numbers_;
};

}  // namespace reconstruct
