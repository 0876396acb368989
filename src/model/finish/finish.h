#pragma once

#include "model/export_options.h"
#include "model/finish/free_space.h"

namespace reconstruct {

/// The mesh of model.glb.
struct FinishedMesh : Mesh {
  size_t filled = 0;  ///< The last so many triangles were not measured, but close holes.
};

/// Flattens a tile's surface, simplifies it within its `share` of the triangles, closes its holes and trims
/// its rims. Its border with other tiles stays. `posed` are the frames of its component.
FinishedMesh finished_tile(Surface surface, double share, const SimplificationOptions& options,
                           const Frames& frames, const std::vector<FramePose>& poses,
                           const std::vector<int>& posed);

}  // namespace reconstruct
