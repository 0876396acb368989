#include "fusion/block_tree.h"
#include "core/statistics.h"

#include <algorithm>
#include <bit>
#include <utility>

namespace reconstruct {
namespace {

Cell halved(const Cell& cell) { return {cell[0] >> 1, cell[1] >> 1, cell[2] >> 1}; }
BlockKey parent_of(const BlockKey& block) { return {block.level + 1, halved(block.cell)}; }

/// Compares blocks in Z-order (Morton order): the axis with the highest differing bit decides.
bool comes_before(const BlockKey& a, const BlockKey& b) {
  uint32_t highest = 0;
  bool before = false;
  for (int axis = 0; axis < 3; ++axis) {
    const int32_t first = a.cell[axis] << a.level;
    const int32_t second = b.cell[axis] << b.level;
    if (const uint32_t bit = std::bit_floor(static_cast<uint32_t>(first ^ second)); bit > highest) {
      highest = bit;
      before = first < second;
    }
  }
  return before;
}

}  // namespace

Resolution Resolution::following_range(const Sensor& sensor, float per_range) {
  constexpr int kFinerLevels = 3;
  constexpr int kCoarserLevels = 6;
  return {per_range * sensor.scene_depth / (1 << kFinerLevels), kFinerLevels + 1 + kCoarserLevels, per_range};
}

int Resolution::level_at(float depth, const DepthNoise& noise) const {
  const float wanted = std::max(per_range * depth, kernels::scalar::depth_sigma(noise, depth));
  int level = 0;
  while (level + 1 < levels && std::numbers::sqrt2 * voxel(level) < wanted) ++level;
  return level;
}

Ball ball_of(const BlockKey& block, const Resolution& resolution) {
  const float voxel = resolution.voxel(block.level);
  return {(Eigen::Array3i(block.cell.data()).cast<float>() + 0.5F) * kernels::VoxelBlock::kSide * voxel,
          std::numbers::sqrt3_v<float> / 2 * (kernels::VoxelBlock::kSide - 1) * voxel};
}

std::vector<BlockKey> wanted_octants(const PosedFrame& frame, const Resolution& resolution) {
  std::vector<BlockKey> octants;
  std::vector<BlockKey> recent(4096, {-1});  // Catches most repeats before the sort.
  for_each_ray(frame, [&](float z, const auto& point_at) {
    const int level = resolution.level_at(z, frame.depth.noise);
    const float voxel = resolution.voxel(level);
    const float band =
        0.8F * kernels::scalar::truncation_at(kTruncationInVoxels * voxel, frame.depth.noise, z);
    for (const float depth : {z - band, z, z + band}) {
      const kernels::Vec3 point = point_at(depth);
      const BlockKey key{level, cell_of(point.x, point.y, point.z, 2 / (kernels::VoxelBlock::kSide * voxel))};
      if (std::exchange(recent[CellHash()(key.cell) % recent.size()], key) != key) octants.push_back(key);
    }
  });
  sort_and_drop_repeats(octants);
  return octants;
}

BlockTree::BlockTree(const Resolution& resolution, const std::vector<BlockKey>& octants)
    : resolution_(resolution), split_(resolution.levels), numbers_(resolution.levels) {
  for (const BlockKey& octant : octants) {
    BlockKey above = parent_of({octant.level, halved(octant.cell)});
    while (above.level < resolution.levels && split_[above.level].insert(above.cell).second)
      above = parent_of(above);
  }
  for (const auto& [level, cell] : octants)
    add_leaves(split_[level].contains(halved(cell)) ? BlockKey{level - 1, cell}
                                                    : BlockKey{level, halved(cell)});
  std::sort(leaves_.begin(), leaves_.end(), comes_before);
  for (size_t i = 0; i < leaves_.size(); ++i) numbers_[leaves_[i].level][leaves_[i].cell] = i;
}

void BlockTree::add_leaves(const BlockKey& block) {
  const auto& [level, cell] = block;
  if (!split_[level].contains(cell)) {
    if (numbers_[level].try_emplace(cell).second) leaves_.push_back(block);
    return;
  }
  for (int i = 0; i < 8; ++i)
    add_leaves({level - 1, {2 * cell[0] + (i & 1), 2 * cell[1] + (i >> 1 & 1), 2 * cell[2] + (i >> 2)}});
}

int BlockTree::leaf_holding(BlockKey block) const {
  for (; block.level < resolution_.levels && !split_[block.level].contains(block.cell);
       block = parent_of(block)) {
    const auto& numbers = numbers_[block.level];
    if (const auto found = numbers.find(block.cell); found != numbers.end()) return found->second;
  }
  return -1;
}

}  // namespace reconstruct
