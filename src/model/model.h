#pragma once

#include "core/setting.h"
#include "core/trajectory.h"
#include "fusion/surfel_map.h"
#include "kernels/pyramid.h"

namespace reconstruct {

struct ExportOptions {
  Setting<double> voxel{"export.voxel", 0, between(0, 10), "m",
                        "The mesh's resolution. 0 takes 0.7% of the scene's median depth."};
  Setting<double> min_motion{
      "export.min_motion", 0.06, between(0, 1), "scene depths",
      "Frames that shift the scene less than this are mostly left out of the model. 0 fuses every frame."};

  SettingList all() { return {&voxel, &min_motion}; }
};

struct Model {
  std::vector<Surfel> surfels;
  Mesh mesh;

  /// The label of the surfel nearest to each point.
  std::vector<int> labels_near(const Points& points) const;
};

/// Fuses the frames of one component at their final poses.
Model build_model(const std::vector<FramePose>& poses, int component, const Frames& frames,
                  const ExportOptions& options);

}  // namespace reconstruct
