#pragma once

#include "model/texture/texture_sources.h"
#include "reconstruct/model.h"

namespace reconstruct {

/// The mesh with textures as fine as the photographs, or as fine as `max_texels` allow. Without shots, it is
/// one plain piece. The last `filled` triangles are marked so.
std::vector<ModelPiece> texture_mesh(const TextureSources& sources, double max_texels, size_t filled = 0);

}  // namespace reconstruct
