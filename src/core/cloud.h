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
  Points normals;           ///< Unit length; empty when unknown.
  Points colours;           ///< RGB in [0, 1]; empty when unknown.
  Descriptors descriptors;  ///< Learned ones, a row per point, NaN where it has none; or empty.
};

struct Mesh {
  Points vertices;
  std::vector<Rgb> colours;
  std::vector<std::array<int32_t, 3>> triangles;
};

/// The mean of each occupied voxel, in order of first appearance.
Cloud voxel_downsample(const Cloud& cloud, double voxel);

Cloud transformed(Cloud cloud, const Pose& target_from_source);

Eigen::Vector3d centroid(const Points& points);

/// Root-mean-square distance from the centroid.
double spread_radius(const Points& points);

/// Root-mean-square distance between the images of the points under two poses.
double rms_displacement(const Points& points, const Pose& first, const Pose& second);

}  // namespace reconstruct
