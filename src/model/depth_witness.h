#pragma once

#include "fusion/viewpoint.h"
#include "kernels/pyramid.h"

namespace reconstruct {

inline DepthImage shrunk_depth(const Frame& frame, const Sensor& sensor, int most_pixels) {
  DepthImage depth{frame.inverse_depth, sensor.camera, sensor.depth_noise};
  while (depth.camera.pixels() > most_pixels) depth = depth.halved();
  return depth;
}

using kernels::scalar::Sighted;

/// A depth image at its pose, as evidence for or against pieces of surface.
class DepthWitness {
 public:
  DepthWitness(const DepthImage& depth, const Pose& world_from_camera)
      : depth_(depth),
        coarse_(depth.halved()),
        normals_(coarse_.normals()),
        view_(depth.camera, world_from_camera),
        camera_from_world_(kernels::to_rigid(world_from_camera.inverse())) {}

  const Viewpoint& view() const { return view_; }
  kernels::WitnessView images() const {
    return {depth_.view(), coarse_.view(), normals_.in(), camera_from_world_};
  }

  /// `voxel` is the size of the piece, m.
  Sighted sighting_of(const Eigen::Vector3f& position, const Eigen::Vector3f& normal, float voxel) const {
    return kernels::scalar::sight(images(), {position.x(), position.y(), position.z()},
                                  {normal.x(), normal.y(), normal.z()}, voxel);
  }

 private:
  DepthImage depth_;
  DepthImage coarse_;
  NormalMap normals_;  ///< Of `coarse_`.
  Viewpoint view_;
  kernels::Rigid camera_from_world_;
};

}  // namespace reconstruct
