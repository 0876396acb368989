#include "methods/landmarks/odometry.h"

#include <ceres/autodiff_cost_function.h>

#include "core/error.h"
#include "kernels/scalar.h"
#include "methods/landmarks/extraction.h"

namespace reconstruct {
namespace {

struct Unified {
  explicit Unified(const Element& seen)
      : shape(seen.shape),
        position(seen.position),
        direction(seen.direction),
        whitening(seen.whitening),
        // A line's tilt moves its points across the line. A plane's tilt, about either axis, moves them along
        // its normal.
        tilt(seen.extent * (shape == Shape::kPlane
                                ? Eigen::Matrix3d(whitening.norm() * Eigen::Matrix3d::Identity())
                                : whitening)) {}

  template <class T>
  bool operator()(const T* pose, const T* landmark, T* residual) const {
    using Vector = Eigen::Vector3<T>;
    const Eigen::Quaternion<T> camera_from_world = Eigen::Quaternion<T>(pose + 3).conjugate();
    const Vector axis = camera_from_world * Vector(landmark + 3).normalized();
    const Vector offset = camera_from_world * (Vector(landmark) - Vector(pose)) - position;
    Vector::Map(residual) = whitening * across(shape, axis, offset);
    Vector::Map(residual + 3) = tilt * (axis - direction);
    return true;
  }

  Shape shape;
  Eigen::Vector3d position;
  Eigen::Vector3d direction;
  Eigen::Matrix3d whitening;
  Eigen::Matrix3d tilt;
};

}  // namespace

ceres::CostFunction* unified_residual(const Element& seen) {
  return new ceres::AutoDiffCostFunction<Unified, 6, 7, 6>(new Unified(seen));
}

OdometryMethod landmark_odometry(const Words& shapes, DetectionsByTime detections, double mismatch_weight) {
  if (shapes.empty()) reject("odometry.landmarks must name at least one shape");
  const auto extract = [shapes, detections = std::move(detections)](HeldFrame& frame, const Sensor& sensor) {
    Elements elements = extract_shapes(shapes, frame, sensor);
    const auto boxes = detections.find(frame.time);
    if (boxes == detections.end() || boxes->second.empty()) return elements;
    for (Element& element : elements) {
      const Eigen::Vector3f point = element.position.cast<float>();
      const auto pixel = kernels::scalar::project(sensor.camera, {point.x(), point.y(), point.z()});
      element.vote = vote_at(boxes->second, {pixel.u, pixel.v});
    }
    return elements;
  };
  return map_odometry({{unified_residual, mismatch_weight}, extract, start_from_matches});
}

}  // namespace reconstruct
