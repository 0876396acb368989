#pragma once

#include <optional>

#include "core/setting.h"
#include "io/file.h"

namespace reconstruct {

struct ExportRequest {
  fs::path workspace;  ///< Of a finished run.
  std::string format;
  fs::path folder;
  std::vector<fs::path> datasets;  ///< In the run's order. None takes them from where the run found them.
  Numbers crop;                    ///< For a solid: a box around the object, as in `export.crop`.
  std::optional<double> cell;      ///< For an occupancy map: the side of a cell, m,
  Numbers band;                    ///< and the heights above the floor between which things are in the way.
  bool top_view = false;           ///< For a plan: draw it over the model.
};

Words export_formats();

/// The models are upright, like model.glb. Cameras and points stay in the frame of trajectory.txt. Throws
/// InputError.
void export_run(ExportRequest request);

}  // namespace reconstruct
