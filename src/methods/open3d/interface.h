#pragma once

#include <cstddef>

// What crosses between the program and its module for Open3D. Only plain data does, as the two may be built
// with different versions of Eigen.
namespace reconstruct::open3d_module {

/// Each array holds x, y and z for one point after another, or is null.
struct PointArrays {
  size_t count = 0;
  const float* points = nullptr;
  const float* normals = nullptr;
  const float* colours = nullptr;
};

inline constexpr int kFpfhLength = 33;

/// A pose is target_from_source, as 16 values by columns.
struct Functions {
  /// Writes one descriptor after another.
  void (*fpfh)(const PointArrays& cloud, double radius, float* descriptors);
  /// Point i of one cloud is matched with point i of the other. False if it gives no pose.
  bool (*fast_global_registration)(const PointArrays& source, const PointArrays& target, double distance,
                                   double* pose);
  /// Refines the pose. False if no points meet.
  bool (*coloured_icp)(const PointArrays& source, const PointArrays& target, double distance, double* pose);
};

/// The name of the module's Functions. Its number rises when anything in this file changes.
inline constexpr const char* kSymbol = "reconstruct_open3d_1";

}  // namespace reconstruct::open3d_module
