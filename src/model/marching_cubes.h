#pragma once

#include "fusion/tsdf_volume.h"

namespace reconstruct {

/// The zero surface of the observed voxels, without colours. Triangles share their vertices and face the
/// cameras. A vertex at the rim of the observed space may belong to no triangle.
Mesh extract_mesh(const TsdfVolume& volume);

}  // namespace reconstruct
