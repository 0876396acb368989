#include "kernels/cpu_surfel_store.h"

#include <algorithm>
#include <utility>

#include "core/parallel.h"

namespace reconstruct::kernels {

void CpuSurfelStore::fuse(FusionFrame frame) {
  constexpr int kRowsPerTask = 30;
  const Camera& camera = frame.depth.camera;
  build_index_map(frame);
  const IndexMap map{best_.data(), runner_up_.data()};
  std::vector<std::vector<Surfel>> created(camera.height / kRowsPerTask + 1);
  parallel_ranges(camera.height, kRowsPerTask, [&](size_t first_row, size_t end_row) {
    for (int y = first_row; y < static_cast<int>(end_row); ++y) {
      for (int x = 0; x < camera.width; ++x) {
        // Winners lie anywhere in the list, and waiting for each would take longer than the rest.
        constexpr size_t kAhead = 12;
        const size_t ahead = std::min(static_cast<size_t>(y) * camera.width + x + kAhead, best_.size() - 1);
        for (const Bid bid : {best_[ahead], runner_up_[ahead]})
          __builtin_prefetch(surfels_.data() + (bid == kNoBid ? 0 : bidder(bid)));
        const Surfel fresh = fuse_pixel(frame, map, x, y, surfels_.data());
        if (fresh.confidence > 0) created[first_row / kRowsPerTask].push_back(fresh);
      }
    }
  });
  for (const std::vector<Surfel>& band : created) insert(band);
}

void CpuSurfelStore::build_index_map(const FusionFrame& frame) {
  constexpr size_t kSurfelsPerTask = 16384;
  observations_.resize(surfels_.size());
  parallel_ranges(surfels_.size(), kSurfelsPerTask, [&](size_t begin, size_t end) {
    for (size_t i = begin; i < end; ++i) observations_[i] = observe(frame, surfels_[i]);
  });
  best_.assign(frame.depth.camera.pixels(), kNoBid);
  runner_up_ = best_;
  for (size_t i = 0; i < observations_.size(); ++i) {
    const int pixel = observations_[i].pixel;
    if (pixel < 0) continue;
    const Bid bid = make_bid(observations_[i], i);
    runner_up_[pixel] = std::min(runner_up_[pixel], std::max(best_[pixel], bid));
    best_[pixel] = std::min(best_[pixel], bid);
  }
}

void CpuSurfelStore::remove_dead(int32_t now) {
  std::erase_if(surfels_, [&](const Surfel& surfel) { return should_remove(surfel, now); });
}

void CpuSurfelStore::insert(const std::vector<Surfel>& surfels) {
  surfels_.insert(surfels_.end(), surfels.begin(), surfels.end());
}

std::vector<Surfel> CpuSurfelStore::take() { return std::exchange(surfels_, {}); }

}  // namespace reconstruct::kernels
