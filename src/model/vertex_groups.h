#pragma once

#include "core/parallel.h"
#include "fusion/viewpoint.h"
#include "kernels/cpu.h"
#include "model/surface.h"

namespace reconstruct {

/// Sums that frames add up at the vertices of a surface, a group of vertices at a time. It keeps references
/// to its arguments.
class VertexGroups {
 public:
  VertexGroups(const Surface& surface, const Points& normals)
      : surface_(surface),
        normals_(normals),
        balls_(balls_around(normals.size(), kSize, [&](size_t i) { return Ball{surface.vertices[i]}; })),
        sums_(balls_.size()) {}

  /// Calls add(k, group, sums) for each group that view k may see, in the order of the views.
  template <class Add>
  void visit(const std::vector<Viewpoint>& views, const Add& add) {
    parallel_for(balls_.size(), [&](size_t number) {
      const auto may_see = [&](const Viewpoint& view) { return view.may_see(balls_[number]); };
      if (std::ranges::none_of(views, may_see)) return;
      const kernels::VertexGroup group = group_at(number * kSize);
      for (size_t k = 0; k < views.size(); ++k) {
        if (may_see(views[k])) add(k, group, sums_[number]);
      }
    });
  }

  Eigen::Array4f sums_at(size_t vertex) const {
    const kernels::VertexSums& sums = sums_[vertex / kSize];
    const size_t i = vertex % kSize;
    return {sums[0][i], sums[1][i], sums[2][i], sums[3][i]};
  }

 private:
  static constexpr size_t kSize = kernels::VertexGroup::kSize;

  kernels::VertexGroup group_at(size_t first) const {
    kernels::VertexGroup group;
    for (size_t i = 0; i < std::min(kSize, normals_.size() - first); ++i) {
      for (int axis = 0; axis < 3; ++axis) {
        group.position[axis][i] = surface_.vertices[first + i][axis];
        group.normal[axis][i] = normals_[first + i][axis];
      }
      group.voxel[i] = surface_.voxels[first + i];
    }
    return group;
  }

  const Surface& surface_;
  const Points& normals_;
  std::vector<Ball> balls_;
  std::vector<kernels::VertexSums> sums_;
};

}  // namespace reconstruct
