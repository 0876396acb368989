#include "fusion/tsdf_volume.h"

#include "core/parallel.h"
#include "fusion/surfel_model.h"
#include "kernels/cpu.h"

namespace reconstruct {

void TsdfVolume::integrate(const std::vector<PosedFrame>& frames) {
  constexpr size_t kBlocksPerTask = 64;
  constexpr float kTruncationInVoxels = 3;  // Spans a cube of marching cubes also on a slanted surface.
  const float block_size = voxel_ * kernels::VoxelBlock::kSide;
  const float min_truncation = kTruncationInVoxels * voxel_;
  const auto touched = parallel_map(
      frames.size(), [&](size_t i) { return touched_cells(frames[i], block_size, min_truncation); });

  // Every frame updates every block that the batch touches: seeing through a block clears stray surface in
  // it.
  std::vector<int> active;
  for (const std::vector<Cell>& cells : touched) {
    for (const Cell& cell : cells) {
      const auto [entry, added] = numbers_.try_emplace(cell, blocks_.size());
      if (added) {
        blocks_.emplace_back();
        cells_.push_back(cell);
      }
      active.push_back(entry->second);
    }
  }
  std::sort(active.begin(), active.end());
  active.erase(std::unique(active.begin(), active.end()), active.end());

  std::vector<Eigen::Affine3d> camera_from_grid;
  camera_from_grid.reserve(frames.size());
  for (const PosedFrame& frame : frames)
    camera_from_grid.push_back(frame.world_from_camera.inverse() * Eigen::Scaling(double{voxel_}));
  const auto integrate_block = kernels::vector_kernels().integrate_block;
  parallel_ranges(active.size(), kBlocksPerTask, [&](size_t begin, size_t end) {
    for (size_t i = begin; i < end; ++i) {
      const Eigen::Array3d corner =
          Eigen::Array3i(cells_[active[i]].data()).cast<double>() * kernels::VoxelBlock::kSide;
      const Eigen::Translation3d grid_from_voxel((corner + 0.5).matrix());
      for (size_t f = 0; f < frames.size(); ++f) {
        integrate_block({frames[f].depth.view(), kernels::to_rigid(camera_from_grid[f] * grid_from_voxel),
                         min_truncation},
                        blocks_[active[i]]);
      }
    }
  });
}

int TsdfVolume::find(const Cell& cell) const {
  const auto found = numbers_.find(cell);
  return found == numbers_.end() ? -1 : found->second;
}

}  // namespace reconstruct
