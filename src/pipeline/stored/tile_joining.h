#pragma once

#include "model/finish/finish.h"
#include "pipeline/frames/labelling.h"
#include "pipeline/stored/tile_files.h"

namespace reconstruct {

/// The simplified meshes of the tiles, side by side in one, without the triangles that were filled in.
Mesh simplified_whole(const TileFiles& tiles, const FusedPart& part);

using TileFinisher = std::function<FinishedMesh(Surface, double share)>;

/// Writes what lies in the box of one tile to `output`, and updates its summary.
void crop_tile(const TileFiles& tiles, size_t tile, const Crop& crop, const TileFinisher& finish,
               const TileFiles& output, TileSummary& summary);

/// Writes a part's mesh.ply and surfels.ply from its tiles, and with labels also its semantic map.
void join_tiles(const TileFiles& tiles, const FusedPart& part, const Sensor& sensor, const LabelFiles& labels,
                const StageFiles& output);

}  // namespace reconstruct
