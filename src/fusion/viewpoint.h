#pragma once

#include <functional>
#include <vector>

#include "core/cloud.h"
#include "kernels/scalar.h"

namespace reconstruct {

struct Ball {
  Eigen::Vector3f centre = Eigen::Vector3f::Zero();
  float radius = 0;
};

/// Returns a bounding sphere for each run of `group` consecutive balls, so that a view can cull most of a
/// large scene.
std::vector<Ball> balls_around(size_t count, size_t group, const std::function<Ball(size_t)>& member);

/// A camera at a pose.
class Viewpoint {
 public:
  Viewpoint(const Camera& camera, const Pose& world_from_camera);

  const Camera& camera() const { return camera_; }
  const Eigen::Vector3f& position() const { return position_; }

  Eigen::Vector3f in_camera(const Eigen::Vector3f& point) const { return rotation_ * (point - position_); }

  /// Of a point in the camera's frame.
  kernels::scalar::Projection project(const Eigen::Vector3f& point) const {
    return kernels::scalar::project(camera_, {point.x(), point.y(), point.z()});
  }

  /// False only if all of the ball is outside the view, or further than `reach`.
  bool may_see(const Ball& ball, float reach = INFINITY) const {
    const Eigen::Vector3f centre = in_camera(ball.centre);
    return centre.z() - ball.radius < reach && (sides_ * centre).minCoeff() > -ball.radius;
  }

 private:
  Camera camera_;
  Eigen::Matrix3f rotation_;  ///< camera_from_world
  Eigen::Vector3f position_;
  Eigen::Matrix<float, 4, 3> sides_;  ///< The inward normals of the view's four planes.
};

}  // namespace reconstruct
