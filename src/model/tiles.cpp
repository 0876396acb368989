#include "model/tiles.h"

#include "core/statistics.h"

namespace reconstruct {
namespace {

class TileCutter {
 public:
  TileCutter(const BlockTree& tree, size_t max_blocks) : tree_(tree), max_blocks_(max_blocks) {}

  /// `near` holds at least the blocks that the box needs.
  void cut(const Eigen::AlignedBox3f& box, std::vector<BlockKey> near) {
    // A tile also fuses this margin around its box: one block, so that specks and pinholes on its border are
    // seen whole, and the voxels that this block's cells reach.
    constexpr float kReachInRadii = 2.5F;
    Tile tile{box};
    Points own;
    Eigen::AlignedBox3f extent;
    std::erase_if(near, [&](const BlockKey& block) {
      const auto [centre, radius] = ball_of(block, tree_.resolution());
      if (tile.holds(centre)) extent.extend(own.emplace_back(centre));
      return (box.min() - centre).cwiseMax(centre - box.max()).maxCoeff() > kReachInRadii * radius;
    });
    if (const size_t count = (own.size() + max_blocks_ - 1) / max_blocks_; count > 1) {
      int axis = 0;
      extent.sizes().maxCoeff(&axis);
      std::vector<float> along(own.size());
      std::ranges::transform(own, along.begin(), [&](const Eigen::Vector3f& centre) { return centre[axis]; });
      std::array halves{box, box};
      halves[0].max()[axis] = halves[1].min()[axis] =
          std::clamp(quantile(along, std::floor(count / 2.0) / count),
                     std::nextafter(extent.min()[axis], INFINITY), extent.max()[axis]);
      for (const Eigen::AlignedBox3f& half : halves) cut(half, near);
      return;
    }
    for (const auto& [level, cell] : near)
      tile.octants.push_back({level, {2 * cell[0], 2 * cell[1], 2 * cell[2]}});
    tile.share = share(own.size(), tree_.leaves().size());
    tiles.push_back(std::move(tile));
  }

  std::vector<Tile> tiles;

 private:
  const BlockTree& tree_;
  size_t max_blocks_;
};

}  // namespace

std::vector<Tile> split_into_tiles(const BlockTree& tree, size_t max_blocks) {
  TileCutter cutter(tree, max_blocks);
  cutter.cut({Eigen::Vector3f::Constant(-INFINITY), Eigen::Vector3f::Constant(INFINITY)}, tree.leaves());
  return std::move(cutter.tiles);
}

int cut_to_tile(const Tile& tile, Surface& surface) {
  const size_t before = surface.triangles.size();
  std::erase_if(surface.triangles, [&](const Triangle& corners) {
    if (tile.holds(centre_of(surface.vertices, corners))) return false;
    for (const int32_t corner : corners) surface.voxels[corner] = 0;
    return true;
  });
  return surface.triangles.size() == before ? 0 : put_shared_vertices_first(surface);
}

int put_shared_vertices_first(Surface& surface) {
  // drop_unused_vertices() numbers vertices in the order in which triangles name them. So each shared vertex
  // is named by a temporary triangle at the front.
  std::vector<int32_t> shared;
  for (const Triangle& corners : surface.triangles)
    std::ranges::copy_if(corners, std::back_inserter(shared),
                         [&](int32_t corner) { return surface.voxels[corner] == 0; });
  sort_and_drop_repeats(shared);
  surface.triangles.insert(surface.triangles.begin(), shared.size(), {});
  for (size_t i = 0; i < shared.size(); ++i) surface.triangles[i].fill(shared[i]);
  drop_unused_vertices(surface);
  surface.triangles.erase(surface.triangles.begin(), surface.triangles.begin() + std::ssize(shared));
  return shared.size();
}

}  // namespace reconstruct
