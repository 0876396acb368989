#include "surfels/surfel_map.h"

namespace reconstruct {

void SurfelMap::fuse(const PosedFrame& frame) {
  constexpr int kFramesBetweenRemovals = 8;
  const DepthImage depth = frame.depth.on(backend_);
  const NormalMap normals = depth.normals();
  store_->fuse({depth.view(), normals.in(), frame.colour.pixels.data(),
                kernels::to_rigid(frame.world_from_camera),
                kernels::to_rigid(frame.world_from_camera.inverse()), ++time_});
  if (time_ % kFramesBetweenRemovals == 0) store_->remove_dead(time_);
}

Surfels SurfelMap::take() {
  store_->remove_dead(time_);
  return store_->take();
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
