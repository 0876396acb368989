#pragma once

#include "core/cloud.h"
#include "kernels/surfel_maths.h"
#include "preprocess/pyramid.h"

namespace reconstruct {

using kernels::Surfel;
using Surfels = std::vector<Surfel>;

struct PosedFrame {
  DepthImage depth;
  Image<Rgb> colour;
  Pose world_from_camera = Pose::Identity();
};

/// Fuses frames into surfels through an index map. See kernels/surfel_maths.h.
class SurfelMap {
 public:
  void fuse(const PosedFrame& frame);

  /// Adds surfels that were taken out earlier.
  void insert(const Surfels& surfels);

  /// Empties the map, and returns the surfels that deserve to stay.
  Surfels take();

 private:
  void remove_dead();
  void build_index_map(const kernels::FusionFrame& frame);

  Surfels surfels_;
  int32_t time_ = 0;
  std::vector<kernels::Observation> observations_;
  std::vector<kernels::Bid> best_;
  std::vector<kernels::Bid> runner_up_;
};

Cloud to_cloud(const Surfels& surfels);

}  // namespace reconstruct
