#pragma once

#include "model/surface.h"
#include "pipeline/stored/stored.h"

namespace reconstruct {

/// The files in which a step keeps the tiles of one component. A tile leaves memory once it is written.
struct TileFiles {
  StageFiles stage;
  int component = 0;

  std::string name(size_t tile, const std::string& kind) const {
    return files::of_tile(component, tile, kind);
  }

  /// `kind` is files::kMesh or files::kSimplified.
  Mesh mesh(size_t tile, const std::string& kind) const;
  std::vector<Surfel> surfels(size_t tile) const;
  /// `kind` is files::kVoxels or files::kTrust.
  std::vector<float> floats(size_t tile, const std::string& kind) const;

  void write(size_t tile, const std::string& kind, std::string_view bytes) const {
    stage.write(name(tile, kind), bytes);
  }
  void write(size_t tile, const std::string& kind, const std::vector<float>& values) const;
};

}  // namespace reconstruct
