#pragma once

#include <vector>

#include "core/cloud.h"
#include "core/trajectory.h"
#include "kernels/pyramid.h"
#include "reconstruct/reconstruction.h"
#include "sensor/frame.h"

namespace reconstruct {

/// Surfels with the state that fusion needs.
using Surfels = std::vector<kernels::Surfel>;

struct PosedFrame {
  DepthImage depth;
  Image<Rgb> colour;  ///< Empty without a photograph.
  Pose world_from_camera = Pose::Identity();
};

/// Calls visit(z, point_at) for measured pixels that are about 1% of their depth apart. point_at(depth) gives
/// the world's point at any depth on the pixel's ray.
template <class Visit>
void for_each_ray(const PosedFrame& frame, const Visit& visit) {
  const Camera& camera = frame.depth.camera;
  const int step = std::max(1, static_cast<int>(camera.fx / 100));
  const kernels::Rigid world_from_camera = kernels::to_rigid(frame.world_from_camera);
  for (int y = step / 2; y < camera.height; y += step) {
    for (int x = step / 2; x < camera.width; x += step) {
      const float inverse_depth = frame.depth.inverse_depth.row(y)[x];
      if (inverse_depth <= 0) continue;
      visit(1 / inverse_depth, [&](float depth) {
        return transform(world_from_camera, depth * kernels::scalar::pixel_ray(camera, x, y));
      });
    }
  }
}

/// Fuses frames into surfels through an index map. See kernels/surfel_maths.h.
class SurfelMap {
 public:
  explicit SurfelMap(const Backend& backend = cpu_backend())
      : backend_(backend), store_(backend.make_surfel_store()) {}

  void fuse(const PosedFrame& frame);

  /// Adds surfels that were taken out earlier.
  void insert(const Surfels& surfels) { store_->insert(surfels); }

  /// Empties the map, and returns the surfels that deserve to stay.
  Surfels take();

 private:
  const Backend& backend_;
  std::unique_ptr<kernels::SurfelStore> store_;
  int32_t time_ = 0;
};

/// Fuses one frame into a list of surfels, for callers that keep their own data beside each. No surfel is
/// removed or reordered, new ones are appended, and those that the frame saw get `time` as their last_seen.
Surfels fused_with(const Surfels& surfels, const PosedFrame& frame, int32_t time);

Cloud to_cloud(const Surfels& surfels);
Cloud to_cloud(const std::vector<Surfel>& surfels);

void append_finished(const Surfels& fused, std::vector<Surfel>& finished);

/// Selects the frames that add something to a model: the first, the last, and each that shifts the scene by
/// `min_motion` scene depths. A resting camera still gives a few, so that noise averages out. After a frame
/// without colour, the next one with colour is always taken.
std::vector<int> frames_worth_fusing(const std::vector<int>& candidates, const std::vector<FramePose>& poses,
                                     const Frames& frames, double min_motion);

}  // namespace reconstruct
