#pragma once

#include <optional>

#include "core/point_index.h"

namespace reconstruct {

/// A cloud with about one point per voxel, and its search tree.
struct IndexedCloud {
  IndexedCloud() = default;
  IndexedCloud(const Cloud& full, double voxel_size)
      : cloud(voxel_downsample(full, voxel_size)), index(cloud.points), voxel(voxel_size) {}

  Cloud cloud;
  PointIndex index;
  double voxel = 0;
};

/// Coarse to fine: two voxels, one, and a third of one.
using CloudPyramid = std::array<IndexedCloud, 3>;
CloudPyramid build_cloud_pyramid(const Cloud& cloud, double voxel);

/// A source point, moved into the target frame, and its nearest neighbour there.
struct Correspondence {
  Eigen::Vector3f point;
  int source = 0;
  int target = 0;
  float weight = 1;  ///< See class_affinity().
};

struct Pairing {
  size_t probes = 0;  ///< The most source points to try.
  double reach_in_voxels = 0;
  float min_normal_cosine = 0;
};

std::vector<Correspondence> correspond(const IndexedCloud& source, const IndexedCloud& target,
                                       const Pose& target_from_source, const Pairing& rule);

/// The share of one cloud that lies within two voxels of the other and faces the same way; of the two
/// directions, the larger.
double cloud_overlap(const IndexedCloud& source, const IndexedCloud& target, const Pose& target_from_source);

/// Of brightness where the clouds overlap; nothing when both are plain there.
std::optional<double> colour_correlation(const IndexedCloud& source, const IndexedCloud& target,
                                         const Pose& target_from_source);

/// Of the learned descriptors where the clouds overlap, each channel taken about its own mean.
double descriptor_correlation(const IndexedCloud& source, const IndexedCloud& target,
                              const Pose& target_from_source);

}  // namespace reconstruct
