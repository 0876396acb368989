#include "surfels/surfel_model.h"

#include "core/parallel.h"
#include "surfels/touched_cells.h"

namespace reconstruct {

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
  for (const Surfel& surfel : active_.take()) {
    const Cell cell = cell_of(surfel.position.x, surfel.position.y, surfel.position.z, 1 / cell_size_);
    if (home == resting_.end() || home->first != cell) home = resting_.try_emplace(cell).first;
    home->second.push_back(surfel);
  }
}

Surfels SurfelModel::take() {
  constexpr size_t kFramesToBecomeStable = 5;
  const float min_confidence = fused_frames_ < kFramesToBecomeStable ? 0 : kernels::kStableConfidence;
  size_t count = 0;
  for (auto& [cell, surfels] : resting_) {
    std::erase_if(surfels, [&](const Surfel& surfel) { return surfel.confidence < min_confidence; });
    count += surfels.size();
  }
  Surfels stable;
  stable.reserve(count);
  for (; !resting_.empty(); resting_.erase(resting_.begin())) {
    stable.insert(stable.end(), resting_.begin()->second.begin(), resting_.begin()->second.end());
  }
  return stable;
}

}  // namespace reconstruct
