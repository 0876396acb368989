#include "methods/vanishing/directions.h"

#include <Eigen/Eigenvalues>
#include <random>

#include "kernels/scalar.h"

namespace reconstruct {
namespace {

constexpr double kMaxStray = 2 * kDegree;
constexpr size_t kMinArcs = 6;

/// A segment on the sphere of directions.
struct Arc {
  Eigen::Vector3d middle;
  Eigen::Vector3d normal;  ///< Of its plane through the camera.
  double length;           ///< pixels

  /// The sine of the angle between the arc and the way from its middle to a direction.
  double stray_from(const Eigen::Vector3d& direction) const {
    return normal.dot(direction) / (middle.cross(direction).norm() + 1e-9);
  }

  /// The index of the one vanishing direction that the arc points at, or −1. An arc through two of them
  /// constrains neither.
  int axis_among(const Eigen::Matrix3d& axes) const {
    int axis = 0;
    const Eigen::Array3d strays(stray_from(axes.col(0)), stray_from(axes.col(1)), stray_from(axes.col(2)));
    strays.abs().minCoeff(&axis);
    return (strays.abs() < kMaxStray).count() == 1 ? axis : -1;
  }
};

double supported_length(const std::vector<Arc>& arcs, const Eigen::Matrix3d& axes) {
  double length = 0;
  for (const Arc& arc : arcs) length += arc.axis_among(axes) >= 0 ? arc.length : 0;
  return length;
}

/// Two arcs meet in the first direction. Each other arc then fixes the second, on the circle perpendicular to
/// it.
Eigen::Matrix3d best_triple(const std::vector<Arc>& arcs) {
  constexpr int kDraws = 40;
  constexpr size_t kLongest = 20;
  const size_t among = std::min(arcs.size(), kLongest);
  std::minstd_rand random;
  Eigen::Matrix3d best = Eigen::Matrix3d::Identity();
  double most = 0;
  for (int draw = 0; draw < kDraws; ++draw) {
    const Eigen::Vector3d& one = arcs[random() % among].normal;
    const Eigen::Vector3d first = one.cross(arcs[random() % among].normal).normalized();
    for (size_t i = 0; i < among; ++i) {
      const Eigen::Vector3d second = first.cross(arcs[i].normal).normalized();
      Eigen::Matrix3d axes;
      axes << first, second, first.cross(second);
      if (!axes.isUnitary(1e-6)) continue;
      if (const double length = supported_length(arcs, axes); length > most)
        std::tie(most, best) = std::pair(length, axes);
    }
  }
  return best;
}

/// Gauss-Newton on the distances of the segments' ends from their ideal lines. Nothing unless most of them
/// agree.
std::optional<VanishingDirections> polished(const std::vector<Arc>& arcs, Eigen::Matrix3d axes) {
  constexpr double kEndNoise = 0.2;  // pixels
  constexpr double kMinShare = 0.6;  // Of the length. Chance gives about a quarter.
  Eigen::Matrix3d hessian;
  for (int step = 0; step < 5; ++step) {
    hessian = Eigen::Matrix3d::Identity() / std::pow(kMaxStray, 2);
    Eigen::Vector3d gradient = Eigen::Vector3d::Zero();
    for (const Arc& arc : arcs) {
      const int axis = arc.axis_among(axes);
      if (axis < 0) continue;
      const Eigen::Vector3d direction = axes.col(axis);
      const double lever = arc.length / 2 / kEndNoise;
      const double residual = lever * arc.stray_from(direction);
      const Eigen::Vector3d by_turn =
          lever * direction.cross(arc.normal) / arc.middle.cross(direction).norm();
      const double weight = 1 / (1 + residual * residual / 2);
      hessian += weight * by_turn * by_turn.transpose();
      gradient += weight * residual * by_turn;
    }
    axes = exp_se3((Vector6() << 0, 0, 0, -hessian.inverse() * gradient).finished()).linear() * axes;
  }
  double total = 0;
  for (const Arc& arc : arcs) total += arc.length;
  if (arcs.size() < kMinArcs || supported_length(arcs, axes) < kMinShare * total) return std::nullopt;
  return VanishingDirections{axes, hessian.inverse()};
}

std::vector<Arc> arcs_of(const std::vector<LineSegment>& segments, const Camera& camera) {
  const auto ray_of = [&](const Eigen::Vector2f& pixel) {
    const auto ray = kernels::scalar::pixel_ray(camera, pixel.x(), pixel.y());
    return Eigen::Vector3d(ray.x, ray.y, ray.z).normalized();
  };
  std::vector<Arc> arcs;
  for (const LineSegment& segment : segments)
    arcs.push_back({ray_of((segment.from + segment.to) / 2),
                    ray_of(segment.from).cross(ray_of(segment.to)).normalized(), segment.length()});
  return arcs;
}

/// The small turn of the current camera that makes its directions those of the reference, about the axes that
/// both frames fix.
Eigen::Vector3d turn_to_agree(const VanishingDirections& before, const std::vector<Arc>& arcs,
                              const Eigen::Matrix3d& current_from_reference) {
  constexpr double kMaxSigma = 0.3 * kDegree;
  constexpr double kMaxDisagreement = 1 * kDegree;
  const Eigen::Matrix3d expected = current_from_reference * before.axes;
  const std::optional<VanishingDirections> now = polished(arcs, expected);
  if (!now) return Eigen::Vector3d::Zero();
  const Eigen::Vector3d whole = log_se3(Pose(Eigen::Matrix3d(expected * now->axes.transpose()))).tail<3>();
  const Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> doubt(
      now->covariance + current_from_reference * before.covariance * current_from_reference.transpose());
  Eigen::Vector3d turn = Eigen::Vector3d::Zero();
  for (int i = 0; i < 3 && doubt.eigenvalues()[i] < kMaxSigma * kMaxSigma; ++i)
    turn += doubt.eigenvectors().col(i).dot(whole) * doubt.eigenvectors().col(i);
  return turn.norm() < kMaxDisagreement ? turn : Eigen::Vector3d::Zero();
}

}  // namespace

std::optional<VanishingDirections> vanishing_directions(const std::vector<LineSegment>& segments,
                                                        const Camera& camera) {
  const std::vector<Arc> arcs = arcs_of(segments, camera);
  return arcs.empty() ? std::nullopt : polished(arcs, best_triple(arcs));
}

OdometryMethod with_vanishing_rotation(OdometryMethod method) {
  method.locate = [locate = std::move(method.locate)](const TrackingProblem& problem) {
    std::optional<Alignment> found = locate(problem);
    const Camera& camera = problem.sensor.camera;
    const auto& before = problem.reference.derived(
        [&](HeldFrame& frame) { return vanishing_directions(segments_of(frame), camera); });
    if (!found || !before) return found;
    Pose& pose = found->world_from_target;
    const Eigen::Vector3d turn =
        turn_to_agree(*before, arcs_of(segments_of(problem.current), camera), pose.linear().transpose());
    const Matrix6& information = found->information;
    pose = pose * exp_se3((Vector6() << -information.topLeftCorner<3, 3>().inverse() *
                                            information.topRightCorner<3, 3>() * turn,
                           turn)
                              .finished());
    return found;
  };
  return method;
}

}  // namespace reconstruct
