#include "surfels/touched_cells.h"

#include <algorithm>
#include <utility>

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

}  // namespace reconstruct
