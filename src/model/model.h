#pragma once

#include "model/cleaning.h"
#include "model/export_options.h"
#include "model/finish/finish.h"
#include "model/fused_frames.h"
#include "model/tiles.h"

namespace reconstruct {

/// What one tile holds.
struct Model {
  std::vector<Surfel> surfels;
  Surface mesh;
  FinishedMesh simplified;  ///< Within the tile's share of the triangles. Only the main component has it.
  int shared_vertices = 0;  ///< See cut_to_tile().
};

/// Fuses the frames of one component at their final poses, a tile at a time. It keeps references to its
/// arguments.
class ModelBuilder {
 public:
  ModelBuilder(const std::vector<FramePose>& poses, int component, const Frames& frames,
               const FusionOptions& options, const SimplificationOptions& simplification,
               const Backend& backend, size_t cached_bytes = 0);

  size_t tiles() const { return tiles_.size(); }
  double share_of(size_t tile) const { return tiles_[tile].share; }

  /// The shots from which the model takes its colour: all of them, or those that may show one tile.
  const std::vector<Shot>& shots() const { return shots_; }
  std::vector<Shot> shots_of(size_t tile) const;

  Model build(size_t tile) const;

 private:
  void lay_out();
  FusedFrames frames_of(size_t tile) const;

  const FusionOptions& options_;
  const SimplificationOptions& simplification_;
  const Backend& backend_;
  bool is_main_;
  Resolution resolution_;
  Frames frames_;  ///< Without reflections, mixed pixels and what was gone later.
  FusedFrames fused_;
  std::vector<float> reaches_;  ///< The largest depth of each fused frame.
  std::vector<Shot> lit_;       ///< For the surfels.
  std::vector<Shot> shots_;
  std::vector<Tile> tiles_;
};

}  // namespace reconstruct
