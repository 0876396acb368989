#include "odometry/methods.h"
#include "registration/kernel_correlation.h"

namespace reconstruct {
namespace {

/// ℓ, in scene depths.
constexpr std::array kLengths{0.1, 0.05, 0.025, 0.012};
constexpr size_t kNarrowStart = 2;

/// Points that only one camera sees would pull the views together.
Cloud in_view(const Cloud& cloud, const Camera& camera, const Pose& camera_from_cloud) {
  Cloud seen;
  for (size_t i = 0; i < cloud.points.size(); ++i) {
    const Eigen::Vector3f point = camera_from_cloud.cast<float>() * cloud.points[i];
    if (!kernels::scalar::project(camera, {point.x(), point.y(), point.z()}).inside) continue;
    seen.points.push_back(cloud.points[i]);
    seen.colours.push_back(cloud.colours[i]);
  }
  return seen;
}

Alignment anneal(const TrackingProblem& problem, Pose reference_from_current, size_t first_length) {
  const Camera& camera = problem.sensor.camera;
  for (size_t i = first_length; i < kLengths.size(); ++i) {
    const double length = kLengths[i] * problem.sensor.scene_depth;
    const IndexedCloud source(in_view(problem.current.corners(), camera, reference_from_current), length / 2);
    const IndexedCloud target(in_view(problem.reference.corners(), camera, reference_from_current.inverse()),
                              length / 2);
    reference_from_current = maximise_correlation(source.cloud, target, reference_from_current, length);
  }
  return problem.assess(reference_from_current);
}

}  // namespace

std::optional<Alignment> locate_by_correlation(const TrackingProblem& problem) {
  Alignment best = anneal(problem, problem.if_moving, kNarrowStart);
  for (const Pose& guess : {problem.if_moving, problem.if_resting}) {
    if (!best.beyond_doubt()) best = better_of(best, anneal(problem, guess, 0));
  }
  return best;
}

}  // namespace reconstruct
