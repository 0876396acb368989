#pragma once

#include "model/texture/charts.h"
#include "reconstruct/model.h"

namespace reconstruct {

/// Writes a chart with its top left corner at `corner`, and marks its texels in `covered`; from any thread.
using ChartPainter = std::function<void(size_t chart, const Eigen::Vector2i& corner, Image<Rgb>& page,
                                        Image<uint8_t>& covered)>;

/// Packs the charts into textures of at most 4096×4096, which every viewer takes, and gives each its
/// triangles. The last `filled` ones of the mesh come last there too. The charts unfold `mesh`, and
/// the pieces get its vertices at `moved`.
std::vector<ModelPiece> pack_atlas(const Mesh& mesh, const Points& moved, size_t filled,
                                   const std::vector<Chart>& charts, const ChartPainter& paint);

/// The same without a texture.
ModelPiece plain_piece(const Mesh& mesh, size_t filled);

}  // namespace reconstruct
