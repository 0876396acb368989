#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/image.h"
#include "core/se3.h"

namespace reconstruct {

using Points = std::vector<Eigen::Vector3f>;
using Descriptors = Eigen::Matrix<float, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

struct Cloud {
  Points points;
  Points normals;             ///< Unit length; empty when unknown.
  Points colours;             ///< RGB in [0, 1]; empty when unknown.
  Descriptors descriptors;    ///< Learned ones, a row per point, NaN where it has none; or empty.
  std::vector<int> labels;    ///< Empty when unknown.
  float mismatch_weight = 1;  ///< See class_affinity().
};

/// The weight of a correspondence in registration: 1, or the source's `mismatch_weight` if the two points
/// have different labels.
inline float class_affinity(const Cloud& source, size_t in_source, const Cloud& target, size_t in_target) {
  const bool differ = !source.labels.empty() && !target.labels.empty() &&
                      source.labels[in_source] != target.labels[in_target];
  return differ ? source.mismatch_weight : 1;
}

struct Mesh {
  Points vertices;
  std::vector<Rgb> colours;
  std::vector<std::array<int32_t, 3>> triangles;
};

/// The mean of each occupied voxel, in order of first appearance. It takes its first point's label.
Cloud voxel_downsample(const Cloud& cloud, double voxel);

/// At most `count` of the points, evenly spread, without their descriptors.
Cloud thinned(const Cloud& cloud, size_t count);

Cloud transformed(Cloud cloud, const Pose& target_from_source);

Eigen::Vector3d centroid(const Points& points);

/// Root-mean-square distance from the centroid.
double spread_radius(const Points& points);

/// Root-mean-square distance between the images of the points under two poses.
double rms_displacement(const Points& points, const Pose& first, const Pose& second);

/// 3D points with a descriptor each, compared by Euclidean distance.
struct Features {
  Points points;
  Descriptors descriptors;  ///< A row per point.
};

/// The learned descriptors of a submap's surfels.
struct SurfelDescriptors {
  Descriptors values;     ///< A row per surfel; NaN where it has none.
  std::vector<int> keys;  ///< The surfels that are worth matching.
};

}  // namespace reconstruct
