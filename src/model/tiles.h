#pragma once

#include "fusion/block_tree.h"
#include "model/surface.h"

namespace reconstruct {

/// A box of space whose part of the model is made on its own. Together, the tiles hold every point once.
struct Tile {
  Eigen::AlignedBox3f box;
  /// One for each of its blocks, and for those around it, so that the tiles agree where they meet.
  std::vector<BlockKey> octants;
  double share = 1;  ///< Of all blocks.

  bool holds(const Eigen::Vector3f& point) const {
    return (point.array() >= box.min().array()).all() && (point.array() < box.max().array()).all();
  }
};

/// Cuts across the longest side until no tile has more than about `max_blocks` of its own.
std::vector<Tile> split_into_tiles(const BlockTree& tree, size_t max_blocks);

/// Keeps the triangles whose centres the tile holds. Returns the number of vertices that it shares with other
/// tiles. They come first, and are given a voxel of 0.
int cut_to_tile(const Tile& tile, Surface& surface);

/// Renumbers the vertices so that those with a voxel of 0 come first, and returns how many those are.
int put_shared_vertices_first(Surface& surface);

}  // namespace reconstruct
