#include "fusion/submap.h"

#include "core/statistics.h"
#include "fusion/surfel_map.h"
#include "registration/features.h"
#include "registration/matching.h"

namespace reconstruct {
namespace {

/// The share of the source's image that the target sees too, were everything at the scene's median depth.
double frustum_overlap(const Sensor& sensor, const Pose& target_from_source) {
  constexpr int kGrid = 8;
  const Camera& camera = sensor.camera;
  int seen = 0;
  for (int i = 0; i < kGrid * kGrid; ++i) {
    const auto [row, column] = std::div(i, kGrid);
    const kernels::Vec3 ray = kernels::scalar::pixel_ray(camera, (column + 0.5F) * camera.width / kGrid,
                                                         (row + 0.5F) * camera.height / kGrid);
    if (project(camera, transform(kernels::to_rigid(target_from_source), sensor.scene_depth * ray)).inside)
      ++seen;
  }
  return share(seen, kGrid * kGrid);
}

Image<Rgb> halved(const Image<Rgb>& image) {
  Image<Rgb> half(image.width / 2, image.height / 2);
  for (int y = 0; y < half.height; ++y) {
    for (int x = 0; x < half.width; ++x) {
      for (size_t channel = 0; channel < 3; ++channel) {
        half.row(y)[x][channel] =
            (image.row(2 * y)[2 * x][channel] + image.row(2 * y + 1)[2 * x + 1][channel] + 1) / 2;
      }
    }
  }
  return half;
}

}  // namespace

std::vector<Submap> partition_into_submaps(const Odometry& odometry, const Frames& frames,
                                           const SubmapOptions& options) {
  const std::vector<int>& keyframes = odometry.keyframes();
  const auto starts_submap = [&](int keyframe, int first) {
    const int segment = odometry.segment_of_keyframe(keyframe);
    if (segment != odometry.segment_of_keyframe(first)) return true;
    const bool ends_segment =
        keyframe + 1 == std::ssize(keyframes) || segment != odometry.segment_of_keyframe(keyframe + 1);
    Sensor sensor = frames.sensor;
    sensor.scene_depth = frames.depth_near(keyframes[first]);
    const Pose motion = odometry.graph().target_from_source(keyframe, first);
    return !ends_segment && (keyframes[keyframe] - keyframes[first] >= options.frames() ||
                             motion.translation().norm() > options.max_travel() * sensor.scene_depth ||
                             frustum_overlap(sensor, motion) < options.min_overlap());
  };
  std::vector<Submap> submaps;
  for (int frame = 0; frame < std::ssize(odometry.frames()); ++frame) {
    const int keyframe = odometry.keyframe_of(frame);
    if (keyframe < 0) continue;
    if (odometry.is_keyframe(frame)) {
      if (submaps.empty() || starts_submap(keyframe, submaps.back().keyframes.front()))
        submaps.emplace_back();
      submaps.back().keyframes.push_back(keyframe);
    }
    submaps.back().frames.push_back(frame);
  }
  return submaps;
}

Surfels fuse_submap(const Submap& submap, const Odometry& odometry, const std::vector<FramePose>& poses,
                    const Frames& frames, const Backend& backend) {
  constexpr double kMinMotion = 0.05;  // scene depths
  const Pose anchor_from_world = poses[odometry.keyframes()[submap.anchor()]].world_from_camera.inverse();
  const Sensor& sensor = frames.sensor;
  SurfelMap map(backend);
  for (const int index : frames_worth_fusing(submap.frames, poses, frames, kMinMotion)) {
    Frame frame = frames.load(index, WithColour::kYes);
    const DepthImage depth{std::move(frame.inverse_depth), sensor.camera, sensor.depth_noise};
    map.fuse({depth.on(backend).halved(), halved(frame.colour),
              anchor_from_world * poses[index].world_from_camera});
  }
  return map.take();
}

Features describe_submap(const Submap& submap, const Odometry& odometry, const Frames& frames) {
  constexpr size_t kViews = 3;
  Features features;
  for (const int keyframe : spread(submap.keyframes, kViews)) {
    const Pyramid pyramid =
        build_pyramid(frames.load(odometry.keyframes()[keyframe], WithColour::kNo), frames.sensor);
    append_features(sift_features(pyramid.front()),
                    odometry.graph().target_from_source(submap.anchor(), keyframe), features);
  }
  return features;
}

}  // namespace reconstruct
