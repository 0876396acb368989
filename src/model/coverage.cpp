#include "model/coverage.h"

#include <unordered_map>

#include "core/grid.h"
#include "core/parallel.h"
#include "core/statistics.h"
#include "model/depth_witness.h"
#include "registration/fit_levels.h"

namespace reconstruct {
namespace {

/// For each measured pixel of a small image, a hash of its cell in space, its range to a factor of two, and
/// its direction to about 60°. They are sorted.
std::vector<size_t> views_of_cells(const DepthImage& depth, const Pose& world_from_camera) {
  constexpr float kCell = 0.08F;  // Of the range: a tenth of the view's width or less.
  const Eigen::Isometry3f pose = world_from_camera.cast<float>();
  std::vector<size_t> views;
  for (int y = 0; y < depth.camera.height; ++y) {
    for (int x = y % 2; x < depth.camera.width; x += 2) {
      const std::optional<Eigen::Vector3f> point = depth.point_at(x, y);
      if (!point) continue;
      const int octave = std::ilogb(point->z());
      const Eigen::Vector3f place = pose * *point;
      const Eigen::Array3f side = (place - pose.translation()).normalized().array() + 0.5F;
      const Cell from = cell_of(side.x(), side.y(), side.z(), 1);
      views.push_back(CellHash()(cell_of(place.x(), place.y(), place.z(), std::ldexp(1 / kCell, -octave))) ^
                      CellHash()({from[0] + 3 * octave, from[1], from[2]}) << 8);
    }
  }
  std::ranges::sort(views);
  return views;
}

}  // namespace

std::vector<int> frames_that_add(const std::vector<int>& candidates, const std::vector<FramePose>& poses,
                                 const Frames& frames) {
  // The mean of so many has under half of the noise, which is then a fraction of a voxel.
  constexpr int kEnough = 6;
  constexpr size_t kMostLeftOut = 3;  // In a row. The frames between them show whether something has changed.
  constexpr size_t kBatch = 256;
  constexpr size_t kMostRemembered = 1 << 20;
  // Cells are far larger than what the sensor's corrections shift.
  const auto& load = frames.load_uncorrected ? frames.load_uncorrected : frames.load;
  std::unordered_map<size_t, int> counts;
  std::vector<int> chosen;
  size_t left_out = 0;
  for (size_t first = 0; first < candidates.size(); first += kBatch) {
    auto batch = parallel_map(std::min(kBatch, candidates.size() - first), [&](size_t i) {
      const int frame = candidates[first + i];
      return views_of_cells(
          shrunk_depth(load(frame, WithColour::kNo), frames.sensor_at(frame), kRegionPixels),
          poses[frame].world_from_camera);
    });
    if (counts.size() > kMostRemembered) counts.clear();
    for (size_t i = first; std::vector<size_t> & views : batch) {
      const int frame = candidates[i++];
      const auto wanted = std::ranges::count_if(views, [&](size_t view) { return counts[view] < kEnough; });
      if (wanted < kLeastOverlap * views.size() && left_out++ < kMostLeftOut && frame != candidates.back())
        continue;
      chosen.push_back(frame);
      left_out = 0;
      sort_and_drop_repeats(views);
      for (const size_t view : views) ++counts[view];
    }
  }
  return chosen;
}

}  // namespace reconstruct
