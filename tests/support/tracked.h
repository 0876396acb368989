#pragma once

#include "core/parallel.h"
#include "loops/places.h"
#include "support/support.h"
#include "tracking/tracker.h"

namespace reconstruct::test {

/// A generated recording, taken as far as submaps by the algorithms alone.
struct Tracked {
  explicit Tracked(const SynthOptions& options)
      : scene(options),
        held(parallel_map(options.frames, [&](size_t i) { return scene.frame(i); })),
        frames{scene.sensor, options.frames, [this](int i, WithColour) { return held[i]; }},
        odometry(track_frames(frames, {})),
        views(1000, [this](int keyframe) {
          return View(load_pyramid(frames, odometry.keyframes()[keyframe], cpu_backend()), 10000);
        }) {
    const std::vector<FramePose> poses = odometry.frame_poses(odometry.graph());
    for (const Submap& submap : partition_into_submaps(odometry, frames, {})) {
      places.emplace_back(submap, PlaceContent{{to_cloud(fuse_submap(submap, odometry, poses, frames)),
                                                submap_voxel(scene.sensor)},
                                               describe_submap(submap, odometry, frames)});
    }
  }

  /// Between two keyframes.
  Pose true_motion(int target, int source) const {
    return scene.target_from_source(odometry.keyframes()[target], odometry.keyframes()[source]);
  }

  Generated scene;
  std::vector<Frame> held;
  Frames frames;
  Odometry odometry;
  ViewCache views;
  std::vector<Place> places;
};

}  // namespace reconstruct::test
