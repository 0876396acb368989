#include "surfels/surfel_map.h"

#include <utility>

#include "core/parallel.h"

namespace reconstruct {

void SurfelMap::fuse(const PosedFrame& frame) {
  constexpr int kRowsPerTask = 30;
  constexpr int kFramesBetweenRemovals = 8;
  const Camera& camera = frame.depth.camera;
  const NormalMap normals = frame.depth.normals();
  const kernels::FusionFrame view{frame.depth.view(),
                                  normals.in(),
                                  frame.colour.pixels.data(),
                                  kernels::to_rigid(frame.world_from_camera),
                                  kernels::to_rigid(frame.world_from_camera.inverse()),
                                  ++time_};
  build_index_map(view);

  std::vector<Surfels> created(camera.height / kRowsPerTask + 1);
  parallel_ranges(camera.height, kRowsPerTask, [&](size_t first_row, size_t end_row) {
    for (int y = first_row; y < static_cast<int>(end_row); ++y) {
      for (int x = 0, pixel = y * camera.width; x < camera.width; ++x, ++pixel) {
        if (best_[pixel] == kernels::kNoBid && kernels::is_covered(best_.data(), camera, x, y)) continue;
        const Surfel measured = kernels::measure(view, x, y);
        if (measured.confidence <= 0) continue;
        if (best_[pixel] == kernels::kNoBid) {
          created[first_row / kRowsPerTask].push_back(measured);
        } else {
          kernels::update(measured, best_[pixel], runner_up_[pixel], surfels_.data());
        }
      }
    }
  });
  for (const Surfels& band : created) insert(band);
  if (time_ % kFramesBetweenRemovals == 0) remove_dead();
}

void SurfelMap::build_index_map(const kernels::FusionFrame& frame) {
  constexpr size_t kSurfelsPerTask = 16384;
  observations_.resize(surfels_.size());
  parallel_ranges(surfels_.size(), kSurfelsPerTask, [&](size_t begin, size_t end) {
    for (size_t i = begin; i < end; ++i) observations_[i] = kernels::observe(frame, surfels_[i]);
  });
  best_.assign(frame.depth.camera.pixels(), kernels::kNoBid);
  runner_up_ = best_;
  for (size_t i = 0; i < observations_.size(); ++i) {
    const int pixel = observations_[i].pixel;
    if (pixel < 0) continue;
    const kernels::Bid bid = kernels::make_bid(observations_[i], i);
    runner_up_[pixel] = std::min(runner_up_[pixel], std::max(best_[pixel], bid));
    best_[pixel] = std::min(best_[pixel], bid);
  }
}

void SurfelMap::insert(const Surfels& surfels) {
  surfels_.insert(surfels_.end(), surfels.begin(), surfels.end());
}

void SurfelMap::remove_dead() {
  std::erase_if(surfels_, [&](const Surfel& surfel) { return kernels::should_remove(surfel, time_); });
}

Surfels SurfelMap::take() {
  remove_dead();
  return std::exchange(surfels_, {});
}

Cloud to_cloud(const Surfels& surfels) {
  Cloud cloud;
  for (const Surfel& surfel : surfels) {
    cloud.points.emplace_back(surfel.position.x, surfel.position.y, surfel.position.z);
    cloud.normals.emplace_back(surfel.normal.x, surfel.normal.y, surfel.normal.z);
    cloud.colours.emplace_back(surfel.colour.x / 255, surfel.colour.y / 255, surfel.colour.z / 255);
  }
  return cloud;
}

}  // namespace reconstruct
