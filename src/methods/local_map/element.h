#pragma once

#include <optional>

#include "core/se3.h"
#include "labels/votes.h"
#include "sensor/frame.h"

namespace reconstruct {

enum class Shape { kPoint, kLine, kPlane };

/// Removes from an offset the part that only slides within the shape. In a frame whose x axis is the
/// direction, this multiplies by diag(1, 1, 1) for a point, diag(0, 1, 1) for a line and diag(1, 0, 0) for a
/// plane.
template <class T>
Eigen::Vector3<T> across(Shape shape, const Eigen::Vector3<T>& direction, const Eigen::Vector3<T>& offset) {
  if (shape == Shape::kPoint) return offset;
  const Eigen::Vector3<T> along = direction.dot(offset) * direction;
  return shape == Shape::kPlane ? along : Eigen::Vector3<T>(offset - along);
}

/// A point, a line or a plane, in the frame of the camera that saw it.
struct Element {
  Shape shape = Shape::kPoint;
  Eigen::Vector3d position = Eigen::Vector3d::Zero();
  Eigen::Vector3d direction = Eigen::Vector3d::UnitZ();  ///< Along a line, or a plane's normal.
  double extent = 0;  ///< The RMS distance of its points from `position`, m.
  double weight = 1;  ///< As how many points it counts.
  Eigen::VectorXf descriptor;
  double pixel_noise = 1;
  std::optional<Vote> vote;  ///< Where a detector has looked at the frame.

  /// Takes an offset across the shape to units of its noise: `pixel_noise` sideways, and σ(z) along the ray.
  Eigen::Matrix3d whitening = Eigen::Matrix3d::Identity();

  void set_noise(const Sensor& sensor);
};

using Elements = std::vector<Element>;

}  // namespace reconstruct
