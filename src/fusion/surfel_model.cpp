#include "fusion/surfel_model.h"

#include <algorithm>
#include <utility>

#include "core/parallel.h"
#include "core/statistics.h"

namespace reconstruct {

namespace {

/// The cells of a grid that lie near the frame's surface, without repeats.
std::vector<Cell> touched_cells(const PosedFrame& frame, float cell_size) {
  std::vector<Cell> cells;
  std::vector<Cell> recent(4096, Cell{INT32_MIN, 0, 0});  // Catches most repeats before the sort.
  for_each_ray(frame, [&](float z, const auto& point_at) {
    const float band = 0.5F * kernels::scalar::truncation_at(cell_size / 4, frame.depth.noise, z);
    for (const float depth : {z - band, z, z + band}) {
      const kernels::Vec3 point = point_at(depth);
      const Cell cell = cell_of(point.x, point.y, point.z, 1 / cell_size);
      if (std::exchange(recent[CellHash()(cell) % recent.size()], cell) != cell) cells.push_back(cell);
    }
  });
  sort_and_drop_repeats(cells);
  return cells;
}

}  // namespace

void SurfelModel::fuse(const std::vector<PosedFrame>& frames) {
  const auto touched =
      parallel_map(frames.size(), [&](size_t i) { return touched_cells(frames[i], cell_size_); });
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
  for (const std::vector<Cell>& cells : touched) {
    for (const Cell& cell : cells) {
      if (const auto found = resting_.find(cell); found != resting_.end()) found->second.shrink_to_fit();
    }
  }
}

StableSurfels SurfelModel::take(const std::function<bool(const Eigen::Vector3f&)>& is_wanted) {
  constexpr size_t kFramesToBecomeStable = 5;
  const float min_confidence = fused_frames_ < kFramesToBecomeStable ? 0 : kernels::kStableConfidence;
  size_t count = 0;
  for (auto& [cell, surfels] : resting_) {
    std::erase_if(surfels, [&](const kernels::Surfel& surfel) {
      const auto& [x, y, z] = surfel.position;
      return surfel.confidence < min_confidence || (is_wanted && !is_wanted({x, y, z}));
    });
    count += surfels.size();
  }
  StableSurfels stable;
  stable.surfels.reserve(count);
  for (; !resting_.empty(); resting_.erase(resting_.begin())) {
    const Surfels& surfels = resting_.begin()->second;
    for (size_t i = 0; i < surfels.size(); ++i) {
      if (!has_colour(surfels[i])) stable.without_colour.push_back(stable.surfels.size() + i);
    }
    append_finished(surfels, stable.surfels);
  }
  return stable;
}

}  // namespace reconstruct
