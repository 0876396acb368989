#pragma once

#include "core/cloud.h"
#include "core/setting.h"
#include "fusion/surfel_map.h"
#include "kernels/pyramid.h"
#include "tracking/odometry.h"

namespace reconstruct {

struct SubmapOptions {
  Setting<int> frames{"submaps.frames", 50, between(2, 100000), "frames",
                      "A submap ends at the first keyframe after this many frames."};
  Setting<double> max_travel{"submaps.max_travel", 0.6, between(0.01, 1000), "scene depths",
                             "It also ends when the camera is this far from where the submap began."};
  Setting<double> min_overlap{"submaps.min_overlap", 0.25, between(0, 1), "share",
                              "It also ends when less than this of its first view is still in sight."};

  SettingList all() { return {&frames, &max_travel, &min_overlap}; }
};

/// Consecutive keyframes of one segment, with the frames that were tracked against them.
struct Submap {
  std::vector<int> keyframes;
  std::vector<int> frames;

  /// The keyframe in whose frame the surfels and features are given.
  int anchor() const { return keyframes[keyframes.size() / 2]; }
};

std::vector<Submap> partition_into_submaps(const Odometry& odometry, const Frames& frames,
                                           const SubmapOptions& options);

/// Fused at half the working resolution, which is all that registration needs. `poses` are those of odometry.
Surfels fuse_submap(const Submap& submap, const Odometry& odometry, const std::vector<FramePose>& poses,
                    const Frames& frames, const Backend& backend = cpu_backend());

/// SIFT features from a few of the submap's keyframes.
Features describe_submap(const Submap& submap, const Odometry& odometry, const Frames& frames);

/// The voxel size at which submaps are compared, m.
inline double submap_voxel(const Sensor& sensor) {
  constexpr double kVoxel = 0.025;  // scene depths: 5 cm in a room, as in Choi et al. 2015
  return kVoxel * sensor.scene_depth;
}

}  // namespace reconstruct
