#include "fusion/surfel_model.h"

#include <algorithm>
#include <utility>

#include "core/parallel.h"

namespace reconstruct {

std::vector<Cell> touched_cells(const PosedFrame& frame, float cell_size, float min_truncation) {
  const Camera& camera = frame.depth.camera;
  const int step = std::max(1, static_cast<int>(camera.fx / 100));  // About 1% of the depth between rays.
  const kernels::Rigid world_from_camera = kernels::to_rigid(frame.world_from_camera);
  std::vector<Cell> cells;
  std::vector<Cell> recent(4096, Cell{INT32_MIN, 0, 0});  // Catches most repeats before the sort.
  for (int y = step / 2; y < camera.height; y += step) {
    for (int x = step / 2; x < camera.width; x += step) {
      const float inverse_depth = frame.depth.inverse_depth.row(y)[x];
      if (inverse_depth <= 0) continue;
      const float z = 1 / inverse_depth;
      const float band = 0.5F * kernels::scalar::truncation_at(min_truncation, frame.depth.noise, z);
      for (const float depth : {z - band, z, z + band}) {
        const kernels::Vec3 point =
            transform(world_from_camera, depth * kernels::scalar::pixel_ray(camera, x, y));
        const Cell cell = cell_of(point.x, point.y, point.z, 1 / cell_size);
        if (std::exchange(recent[CellHash()(cell) % recent.size()], cell) != cell) cells.push_back(cell);
      }
    }
  }
  std::sort(cells.begin(), cells.end());
  cells.erase(std::unique(cells.begin(), cells.end()), cells.end());
  return cells;
}

void SurfelModel::fuse(const std::vector<PosedFrame>& frames) {
  const auto touched = parallel_map(
      frames.size(), [&](size_t i) { return touched_cells(frames[i], cell_size_, cell_size_ / 4); });
  for (const std::vector<Cell>& cells : touched) {
    for (const Cell& cell : cells) {
      if (const auto entry = resting_.extract(cell)) active_.insert(entry.mapped());
    }
  }
  for (const PosedFrame& frame : frames) active_.fuse(frame);
  fused_frames_ += frames.size();

  auto home = resting_.end();  // Neighbours in the list are mostly neighbours in space.
  for (const kernels::Surfel& surfel : active_.take()) {
    const Cell cell = cell_of(surfel.position.x, surfel.position.y, surfel.position.z, 1 / cell_size_);
    if (home == resting_.end() || home->first != cell) home = resting_.try_emplace(cell).first;
    home->second.push_back(surfel);
  }
}

std::vector<Surfel> SurfelModel::take() {
  constexpr size_t kFramesToBecomeStable = 5;
  const float min_confidence = fused_frames_ < kFramesToBecomeStable ? 0 : kernels::kStableConfidence;
  size_t count = 0;
  for (auto& [cell, surfels] : resting_) {
    std::erase_if(surfels, [&](const kernels::Surfel& surfel) { return surfel.confidence < min_confidence; });
    count += surfels.size();
  }
  std::vector<Surfel> stable;
  stable.reserve(count);
  for (; !resting_.empty(); resting_.erase(resting_.begin())) {
    append_finished(resting_.begin()->second, stable);
  }
  return stable;
}

}  // namespace reconstruct
