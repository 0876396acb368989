#include "model/marching_cubes.h"

#include "core/parallel.h"
#include "model/cube_cases.h"
#include "model/numbering.h"

namespace reconstruct {
namespace {

constexpr int kSide = kernels::VoxelBlock::kSide;
constexpr int kWide = kSide + 2;
using Voxel = Eigen::Vector3i;

Voxel corner_of_cube(int number) { return {number & 1, number >> 1 & 1, number >> 2}; }

/// Of a voxel, among all of the volume.
using VoxelId = uint32_t;

Eigen::Vector3f voxel_centre(const BlockTree& tree, VoxelId id) {
  const auto& [level, cell] = tree.leaves()[id / kernels::VoxelBlock::kVoxels];
  const Voxel within(id % kSide, id / kSide % kSide, id / (kSide * kSide) % kSide);
  return ((kSide * Voxel(cell.data()) + within).cast<float>().array() + 0.5F) *
         tree.resolution().voxel(level);
}

/// A block, and one layer of voxels all round it.
struct Neighbourhood {
  /// NaN where nothing was observed. It is NaN too within the neighbours that own the cells which they share
  /// with this block: finer blocks, and earlier ones of the same level.
  std::array<float, size_t{kWide} * kWide * kWide> distances;
  std::array<VoxelId, size_t{kWide} * kWide * kWide> ids{};

  static int index_of(const Voxel& voxel) { return voxel.x() + kWide * (voxel.y() + kWide * voxel.z()); }

  Neighbourhood(const TsdfVolume& volume, int leaf) {
    distances.fill(NAN);
    const auto& [level, cell] = volume.tree().leaves()[leaf];
    for (int i = 0; i < 27; ++i) {
      const Voxel side(i % 3 - 1, i / 3 % 3 - 1, i / 9 - 1);
      const int other =
          volume.tree().leaf_holding({level, {cell[0] + side.x(), cell[1] + side.y(), cell[2] + side.z()}});
      const int coarser = other < 0 ? 0 : volume.tree().leaves()[other].level - level;
      if (other >= leaf || coarser > 0)
        copy_side(volume.block(other), other, coarser, kSide * Voxel(cell.data()), side);
    }
  }

  void copy_side(const kernels::VoxelBlock& block, VoxelId leaf, int coarser, const Voxel& corner,
                 const Voxel& side) {
    const Voxel first = (kSide * side).cwiseMax(-1);
    const Voxel last = (kSide * side + Voxel::Constant(kSide - 1)).cwiseMin(kSide);
    const auto within = [&](int axis, int offset) {
      return (corner[axis] + offset) >> coarser & (kSide - 1);
    };
    for (int z = first.z(); z <= last.z(); ++z) {
      for (int y = first.y(); y <= last.y(); ++y) {
        for (int x = first.x(); x <= last.x(); ++x) {
          const int from = within(0, x) + kSide * (within(1, y) + kSide * within(2, z));
          if (block.weight[from] <= 0) continue;
          const int to = index_of({x + 1, y + 1, z + 1});
          distances[to] = block.distance[from];
          ids[to] = leaf * kernels::VoxelBlock::kVoxels + from;
        }
      }
    }
  }
};

/// What one block adds to the surface.
struct BlockSurface {
  std::vector<uint64_t>
      edges;  ///< The two voxels that each vertex lies between; or 0 if no other block has it.
  Points points;
  std::vector<Triangle> triangles;
};

BlockSurface march(const TsdfVolume& volume, int leaf) {
  const Neighbourhood around(volume, leaf);
  const auto& cases = cube_cases();
  BlockSurface surface;
  std::array<int16_t, 3 * std::tuple_size_v<decltype(around.ids)>> numbers{};  // From 1, by voxel and axis.
  const auto vertex = [&](const Voxel& cube, const CubeEdge& edge) {
    const int axis = edge.axis;
    const Voxel from = cube + corner_of_cube(edge.corner);
    const int a = Neighbourhood::index_of(from);
    const int b = a + Neighbourhood::index_of(Voxel::Unit(axis));
    if (numbers[3 * a + axis] == 0) {
      const Eigen::Vector3f start = voxel_centre(volume.tree(), around.ids[a]);
      const float part = around.distances[a] / (around.distances[a] - around.distances[b]);
      surface.points.emplace_back(start + part * (voxel_centre(volume.tree(), around.ids[b]) - start));
      const bool is_inner = from.minCoeff() > 1 && (from + Voxel::Unit(axis)).maxCoeff() < kSide;
      surface.edges.push_back(is_inner ? 0 : uint64_t{around.ids[a]} << 32 | around.ids[b]);
      numbers[3 * a + axis] = surface.points.size();
    }
    return numbers[3 * a + axis] - 1;
  };
  for (int i = 0; i < (kWide - 1) * (kWide - 1) * (kWide - 1); ++i) {
    const Voxel cube(i % (kWide - 1), i / (kWide - 1) % (kWide - 1), i / ((kWide - 1) * (kWide - 1)));
    int inside = 0;
    for (int corner = 0; corner < 8 && inside >= 0; ++corner) {
      const float distance = around.distances[Neighbourhood::index_of(cube + corner_of_cube(corner))];
      inside = std::isnan(distance) ? -1 : inside | static_cast<int>(distance < 0) << corner;
    }
    if (inside < 0) continue;
    for (const auto& [a, b, c] : cases[inside])
      surface.triangles.push_back({vertex(cube, a), vertex(cube, b), vertex(cube, c)});
  }
  return surface;
}

}  // namespace

Surface extract_surface(const TsdfVolume& volume) {
  const std::vector<BlockKey>& leaves = volume.tree().leaves();
  auto blocks = parallel_map(leaves.size(), [&](size_t leaf) { return march(volume, leaf); });
  Surface surface;
  size_t shared = 0;
  size_t triangles = 0;
  for (const BlockSurface& block : blocks) {
    shared += block.edges.size() - std::ranges::count(block.edges, 0);
    triangles += block.triangles.size();
  }
  surface.triangles.reserve(triangles);
  Numbering numbers(shared);
  for (size_t leaf = 0; leaf < leaves.size(); ++leaf) {
    const BlockSurface block = std::move(blocks[leaf]);
    std::vector<int32_t> own;
    for (size_t i = 0; i < block.edges.size(); ++i) {
      const int32_t next = surface.vertices.size();
      own.push_back(block.edges[i] == 0 ? next : numbers.number_of(block.edges[i], next));
      if (own.back() != next) continue;
      surface.vertices.push_back(block.points[i]);
      surface.voxels.push_back(volume.tree().resolution().voxel(leaves[leaf].level));
    }
    for (const auto& [a, b, c] : block.triangles) {
      if (own[a] != own[b] && own[b] != own[c] && own[c] != own[a])
        surface.triangles.push_back({own[a], own[b], own[c]});
    }
  }
  return surface;
}

}  // namespace reconstruct
