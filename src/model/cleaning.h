#pragma once

#include "model/surface.h"

namespace reconstruct {

/// For each vertex, the lowest vertex of its connected piece.
std::vector<int32_t> pieces_of(const Mesh& mesh);

/// The closed paths along the mesh's rims, against the direction of their triangles' edges. Rims that touch
/// at a vertex are taken apart there.
std::vector<std::vector<int32_t>> rims_of(const Mesh& mesh);

/// Drops the pieces that have fewer triangles, unless there is nothing larger. The default is about 7×7
/// voxels.
void drop_specks(Surface& surface, int min_triangles = 100);

/// A box in another frame.
struct Crop {
  Eigen::AlignedBox3f box;
  Eigen::Isometry3f box_from_world;

  bool contains(const Eigen::Vector3f& point) const { return box.contains(box_from_world * point); }
};

/// Keeps the triangles that lie wholly inside.
void crop_surface(const Crop& crop, Surface& surface);

}  // namespace reconstruct
