#include "model/marching_cubes.h"

#include <open3d/pipelines/integration/MarchingCubesConst.h>

#include "core/parallel.h"

namespace reconstruct {
namespace {

constexpr int kSide = kernels::VoxelBlock::kSide;
using Voxel = Eigen::Vector3i;

Voxel voxel_at(int index) { return {index % kSide, index / kSide % kSide, index / (kSide * kSide)}; }
int index_of(const Voxel& voxel) {
  return voxel.x() % kSide + kSide * (voxel.y() % kSide + kSide * (voxel.z() % kSide));
}

/// A block, and the first layer of its neighbours on the three far sides.
class Neighbourhood {
 public:
  Neighbourhood(const TsdfVolume& volume, size_t block) {
    const Cell& cell = volume.cell(block);
    for (int i = 0; i < 8; ++i)
      blocks_[i] = volume.find({cell[0] + (i & 1), cell[1] + (i >> 1 & 1), cell[2] + (i >> 2)});
    for (int i = 0; i < kWide * kWide * kWide; ++i) {
      const Voxel voxel(i % kWide, i / kWide % kWide, i / (kWide * kWide));
      const int owner = block_of(voxel);
      const bool observed = owner >= 0 && volume.block(owner).weight[index_of(voxel)] > 0;
      distances_[i] = observed ? volume.block(owner).distance[index_of(voxel)] : NAN;
    }
  }

  int block_of(const Voxel& voxel) const {
    return blocks_[voxel.x() / kSide + 2 * (voxel.y() / kSide) + 4 * (voxel.z() / kSide)];
  }

  /// NaN where nothing was observed.
  float distance(const Voxel& voxel) const {
    return distances_[voxel.x() + kWide * (voxel.y() + kWide * voxel.z())];
  }

 private:
  static constexpr int kWide = kSide + 1;
  std::array<int, 8> blocks_{};
  std::array<float, size_t{kWide} * kWide * kWide> distances_{};
};

/// The vertices on the edges that start at a block's voxels.
struct BlockVertices {
  std::vector<uint16_t> edges;  ///< 3·voxel + axis, ascending.
  Points points;
  int first = 0;  ///< The number of the first in the mesh.

  int number_of(int edge) const {
    return first + (std::lower_bound(edges.begin(), edges.end(), edge) - edges.begin());
  }
};

BlockVertices find_vertices(const TsdfVolume& volume, size_t block) {
  const Neighbourhood around(volume, block);
  const Voxel corner = kSide * Voxel(volume.cell(block).data());
  BlockVertices vertices;
  for (int index = 0; index < kernels::VoxelBlock::kVoxels; ++index) {
    const Voxel voxel = voxel_at(index);
    const float here = around.distance(voxel);
    for (int axis = 0; axis < 3 && !std::isnan(here); ++axis) {
      const float there = around.distance(voxel + Voxel::Unit(axis));
      if (std::isnan(there) || (here < 0) == (there < 0)) continue;
      Eigen::Vector3f point = (corner + voxel).cast<float>().array() + 0.5F;
      point[axis] += here / (here - there);
      vertices.edges.push_back(3 * index + axis);
      vertices.points.emplace_back(point * volume.voxel());
    }
  }
  return vertices;
}

std::vector<std::array<int32_t, 3>> find_triangles(const TsdfVolume& volume, size_t block,
                                                   const std::vector<BlockVertices>& vertices) {
  const Neighbourhood around(volume, block);
  std::vector<std::array<int32_t, 3>> triangles;
  for (int index = 0; index < kernels::VoxelBlock::kVoxels; ++index) {
    const Voxel voxel = voxel_at(index);
    int inside = 0;
    for (int corner = 0; corner < 8 && inside >= 0; ++corner) {
      const float distance = around.distance(voxel + shift[corner]);
      inside = std::isnan(distance) ? -1 : inside | static_cast<int>(distance < 0) << corner;
    }
    if (inside < 0) continue;
    const auto vertex = [&](int edge) {
      const Voxel start = voxel + edge_shift[edge].head<3>();
      return vertices[around.block_of(start)].number_of(3 * index_of(start) + edge_shift[edge][3]);
    };
    for (const int* edges = tri_table[inside]; *edges >= 0; edges += 3)
      triangles.push_back({vertex(edges[0]), vertex(edges[2]), vertex(edges[1])});
  }
  return triangles;
}

}  // namespace

Mesh extract_mesh(const TsdfVolume& volume) {
  std::vector<BlockVertices> vertices =
      parallel_map(volume.size(), [&](size_t block) { return find_vertices(volume, block); });
  Mesh mesh;
  for (BlockVertices& block : vertices) {
    block.first = mesh.vertices.size();
    const Points points = std::move(block.points);
    mesh.vertices.insert(mesh.vertices.end(), points.begin(), points.end());
  }
  for (const auto& triangles :
       parallel_map(volume.size(), [&](size_t block) { return find_triangles(volume, block, vertices); })) {
    mesh.triangles.insert(mesh.triangles.end(), triangles.begin(), triangles.end());
  }
  return mesh;
}

}  // namespace reconstruct
