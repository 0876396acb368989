#pragma once

#include "core/cloud.h"
#include "reconstruct/rig.h"
#include "tools/synth/scene.h"

namespace reconstruct {

/// What an ideal camera sees at a pixel.
struct Hit {
  float depth = 0;                                   ///< m; 0 where the ray meets nothing.
  Eigen::Vector3f normal = Eigen::Vector3f::Zero();  ///< In the camera frame.
  Eigen::Vector3f colour = Eigen::Vector3f::Zero();  ///< RGB, 0 to 255.
  Thing thing = Thing::kWall;
};

Image<Hit> render(const Scene& scene, const Camera& camera, const Pose& world_from_camera,
                  const std::vector<Box>& visitors = {});

/// The same through any lens: each pixel has its point at depth 1.
Image<Hit> render(const Scene& scene, const Image<Eigen::Vector3f>& rays, const Pose& world_from_camera,
                  const std::vector<Box>& visitors = {});

Image<Eigen::Vector3f> rays_of(const ColourCamera& eye);

/// The point at depth 1 behind a pixel.
Eigen::Vector3f ray_through(const Camera& camera, int x, int y);

}  // namespace reconstruct
