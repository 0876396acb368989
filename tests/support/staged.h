#pragma once

#include "model/model.h"
#include "model/sampling.h"
#include "tools/synth/render.h"

namespace reconstruct::test {

/// A level camera in a world whose z is up. A yaw of 0 looks along x, and a positive pitch upwards.
inline Pose looking(const Eigen::Vector3d& from, double yaw = 0, double pitch = 0) {
  Pose pose(Eigen::Translation3d(from) * Eigen::AngleAxisd(yaw, Eigen::Vector3d::UnitZ()) *
            Eigen::AngleAxisd(-pitch, Eigen::Vector3d::UnitY()));
  return pose.rotate(Eigen::Matrix3d{{0, 0, 1}, {-1, 0, 0}, {0, -1, 0}});
}

/// Frames of boxes at known poses, one by one, and the model that they give.
struct Staged {
  /// `depth_of` gives what the sensor measures for a true hit along a ray in the world.
  using Measure = std::function<float(const Hit&, const Eigen::Vector3f& point)>;

  void record(const Pose& pose, const Measure& depth_of = {}) {
    const Camera& camera = sensor.camera;
    const Image<Hit> hits = render(scene, camera, pose);
    Frame& frame = taken.emplace_back(
        Frame{{camera.width, camera.height}, {camera.width, camera.height}, {camera.width, camera.height}});
    for (int i = 0; i < camera.pixels(); ++i) {
      const Hit& hit = hits.pixels[i];
      const int x = i % camera.width;
      const int y = i / camera.width;
      const float depth =
          depth_of ? depth_of(hit, pose.cast<float>() * (hit.depth * ray_through(camera, x, y))) : hit.depth;
      frame.inverse_depth.row(y)[x] = depth > 0 ? 1 / depth : 0;
      frame.colour.pixels[i] = to_rgb(hit.colour);
      frame.grey.pixels[i] = frame.colour.pixels[i][1];
    }
    poses.push_back({0, pose});
  }

  Frames frames() const {
    return {sensor, static_cast<int>(taken.size()), [this](int i, WithColour) { return taken[i]; }};
  }

  Model model() const {
    FusionOptions fusion;
    fusion.min_motion.assign(0.0);
    const Frames all = frames();
    return ModelBuilder(poses, 0, all, fusion, simplification, cpu_backend()).build(0);
  }

  Scene scene;
  Sensor sensor{{240, 180, 200, 200, 119.5F, 89.5F}, 0.0015F, 2};
  SimplificationOptions simplification;
  std::vector<Frame> taken;
  std::vector<FramePose> poses;
};

/// The area of the triangles whose middles lie in a box, m².
inline float area_within(const Mesh& mesh, const Eigen::AlignedBox3f& box, size_t first = 0) {
  float area = 0;
  for (const Triangle& corners : std::span(mesh.triangles).subspan(first)) {
    if (box.contains(centre_of(mesh.vertices, corners)))
      area += area_normal(mesh.vertices, corners).norm() / 2;
  }
  return area;
}

inline Eigen::AlignedBox3f box_about(const Eigen::Vector3f& centre, const Eigen::Vector3f& size) {
  return {centre - size / 2, centre + size / 2};
}

}  // namespace reconstruct::test
