#pragma once

#include "model/texture/texture_sources.h"
#include "reconstruct/model.h"

namespace reconstruct {

/// The mesh with textures as fine as the photographs, or as fine as `max_texels` allow. Without shots, it is
/// one plain piece.
std::vector<ModelPiece> texture_mesh(const TextureSources& sources, double max_texels);

}  // namespace reconstruct
