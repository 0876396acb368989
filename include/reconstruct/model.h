#pragma once

#include "reconstruct/image.h"
#include "reconstruct/rig.h"

namespace reconstruct {

/// Triangles that share one texture.
struct ModelPiece {
  std::vector<std::array<float, 3>> vertices;
  /// One for each vertex, from (0, 0) at the texture's top left corner to (1, 1). Empty without a texture.
  std::vector<std::array<float, 2>> texture_coordinates;
  std::vector<std::array<int32_t, 3>> triangles;
  Image<Rgb> texture;  ///< Empty for a recording without colour.
  size_t filled = 0;   ///< The last so many triangles were not measured, but close holes.
};

/// The simplified, textured model. It stands upright: y is up, and the floor is at y = 0.
struct TexturedModel {
  Matrix4 model_from_world = kIdentity;
  std::vector<ModelPiece> pieces;
};

}  // namespace reconstruct
