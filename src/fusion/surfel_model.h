#pragma once

#include <map>

#include "core/grid.h"
#include "fusion/surfel_map.h"

namespace reconstruct {

struct StableSurfels {
  std::vector<Surfel> surfels;
  std::vector<size_t> without_colour;  ///< The indices of those that no photograph showed.
};

/// One surfel map for a whole recording, so that a surface seen twice is stored once. Surfels rest in the
/// cells of a coarse grid, and only those near what the frames see take part: a frame costs the same in any
/// size of scene.
class SurfelModel {
 public:
  explicit SurfelModel(const Sensor& sensor, const Backend& backend = cpu_backend())
      : cell_size_(sensor.scene_depth / 4), active_(backend) {}

  void fuse(const std::vector<PosedFrame>& frames);

  /// Empties the model, and returns its stable surfels; with `is_wanted`, those at the places that it
  /// accepts.
  StableSurfels take(const std::function<bool(const Eigen::Vector3f&)>& is_wanted = {});

 private:
  float cell_size_;
  size_t fused_frames_ = 0;
  SurfelMap active_;
  std::map<Cell, Surfels> resting_;
};

}  // namespace reconstruct
