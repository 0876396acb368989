#include "surfels/frame_selection.h"

#include <algorithm>

namespace reconstruct {

std::vector<int> frames_worth_fusing(const std::vector<int>& candidates, const std::vector<FramePose>& poses,
                                     const Sensor& sensor, double min_motion) {
  const size_t max_gap = std::min<size_t>(10, candidates.size() / 6);
  std::vector<int> chosen;
  size_t gap = 0;
  for (const int frame : candidates) {
    const auto shift = [&] {
      return displacement(poses[chosen.back()].world_from_camera.inverse() * poses[frame].world_from_camera,
                          sensor.scene_depth);
    };
    if (chosen.empty() || frame == candidates.back() || ++gap >= max_gap ||
        shift() >= min_motion * sensor.scene_depth) {
      chosen.push_back(frame);
      gap = 0;
    }
  }
  return chosen;
}

}  // namespace reconstruct
