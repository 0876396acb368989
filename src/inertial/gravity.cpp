#include "inertial/gravity.h"

#include <Eigen/LU>

#include "core/statistics.h"

namespace reconstruct {
namespace {

constexpr double kStandardGravity = 9.81;  // m/s²
// Half the time over which readings are averaged, s. An error of 1 cm in the path then tilts gravity by 0.3°.
constexpr double kHalfWindow = 0.7;

/// Weighted by a triangle in time, the mean acceleration is the second difference of three positions. So in
/// the world, force = g·up + axes·bias.
struct MeanForce {
  int keyframe = 0;
  Eigen::Vector3d force = Eigen::Vector3d::Zero();  ///< Less that acceleration.
  Eigen::Matrix3d axes = Eigen::Matrix3d::Zero();   ///< The mean of world_from_imu.
};

/// Near an end of the path the window is moved inwards, and on a short path it is as long as that.
std::optional<MeanForce> mean_force(const Imu& imu, const ImuCalibration& calibration, const Trajectory& path,
                                    double stamp) {
  const double half = std::min(kHalfWindow, 0.499 * (path.back().time - path.front().time));
  const double middle = std::clamp(stamp, path.front().time + half, path.back().time - half);
  const auto pose_at_time = [&](double time) { return interpolated_pose(path, time, half); };
  const std::array ends{pose_at_time(middle - half), pose_at_time(middle), pose_at_time(middle + half)};
  if (std::ranges::count(ends, false, &std::optional<Pose>::has_value) > 0) return std::nullopt;
  MeanForce mean;
  double weights = 0;
  double longest_pause = 0;
  double last = middle - half;
  for (auto sample =
           std::ranges::lower_bound(imu.accelerometer, last + calibration.delay, {}, &ImuSample::time);
       sample != imu.accelerometer.end() && sample->time - calibration.delay < middle + half; ++sample) {
    const double time = sample->time - calibration.delay;
    const std::optional<Pose> pose = pose_at_time(time);
    if (!pose) return std::nullopt;
    const Eigen::Matrix3d axes = pose->linear() * calibration.camera_from_imu;
    const double weight = half - std::abs(time - middle);
    mean.force += weight * axes * Eigen::Vector3d(sample->value.data());
    mean.axes += weight * axes;
    weights += weight;
    longest_pause = std::max(longest_pause, time - std::exchange(last, time));
  }
  if (weights <= 0 || 2 * std::max(longest_pause, middle + half - last) > half) return std::nullopt;
  mean.axes /= weights;
  mean.force = mean.force / weights -
               (ends[0]->translation() - 2 * ends[1]->translation() + ends[2]->translation()) / (half * half);
  return mean;
}

/// Least squares for g·up and the bias, with a prior on the bias. Returns both, and their covariance.
std::pair<Vector6, Matrix6> solve_for_bias(const std::vector<MeanForce>& means, double sigma) {
  constexpr double kLikelyBias = 0.3;  // m/s²
  Matrix6 hessian = Matrix6::Zero();
  hessian.diagonal().tail<3>().setConstant(1 / (kLikelyBias * kLikelyBias));
  Vector6 pull = Vector6::Zero();
  for (const MeanForce& mean : means) {
    Eigen::Matrix<double, 3, 6> rows;
    rows << Eigen::Matrix3d::Identity(), mean.axes;
    hessian += rows.transpose() * rows / (sigma * sigma);
    pull += rows.transpose() * mean.force / (sigma * sigma);
  }
  const Matrix6 covariance = hessian.inverse();
  return {covariance * pull, covariance};
}

}  // namespace

std::optional<Gravity> find_gravity(const Imu& imu, const ImuCalibration& calibration, const SeenPath& path) {
  constexpr double kLeastNoise = 0.01;  // m/s²
  constexpr double kAxisError = 0.01;   // The scales and directions of its three axes are known no better.
  // Of g. No accelerometer errs by as much, so its unit, its axes or its clock must be wrong.
  constexpr double kMaxError = 0.15;
  const Trajectory trajectory = path.frames.trajectory(path.poses);
  std::vector<MeanForce> means;
  for (int keyframe = 0; const int frame : path.odometry.keyframes()) {
    if (path.poses[frame].component == 0 && trajectory.size() > 2) {
      if (const auto mean = mean_force(imu, calibration, trajectory, path.frames.stamp(frame)))
        means.emplace_back(*mean).keyframe = keyframe;
    }
    ++keyframe;
  }
  if (means.empty()) return std::nullopt;

  // Windows that overlap share their errors.
  const double overlap =
      std::max(means.size() * kHalfWindow / (trajectory.back().time - trajectory.front().time), 1.0);
  double noise = kMaxError * kStandardGravity;
  std::pair<Vector6, Matrix6> solution;
  for (int pass = 0; pass < 3; ++pass) {
    solution = solve_for_bias(means, noise * std::sqrt(overlap));
    std::vector<double> errors;
    for (const MeanForce& mean : means)
      errors.push_back((mean.force - solution.first.head<3>() - mean.axes * solution.first.tail<3>()).norm());
    noise = std::max(root_mean_square(errors) / std::sqrt(3), kLeastNoise);
  }
  const auto& [found, covariance] = solution;
  const double error =
      std::max({noise, found.tail<3>().norm(), std::abs(found.head<3>().norm() - kStandardGravity)});
  if (!(error < kMaxError * kStandardGravity)) return std::nullopt;

  Gravity gravity{
      {}, std::max(noise / kStandardGravity, kAxisError) * std::sqrt(overlap), found.head<3>().normalized()};
  const Eigen::Matrix3d of_up = covariance.topLeftCorner<3, 3>();
  // Only a gyroscope can check the stated axes.
  const double of_axes = imu.gyroscope.empty() ? kMountingError : kAxisError;
  gravity.sigma =
      std::hypot(std::sqrt(of_up.trace() - gravity.up.dot(of_up * gravity.up)) / kStandardGravity, of_axes);
  for (const MeanForce& mean : means) {
    const Pose& pose = path.poses[path.odometry.keyframes()[mean.keyframe]].world_from_camera;
    gravity.keyframes.push_back(
        {mean.keyframe, pose.linear().transpose() * (mean.force - mean.axes * found.tail<3>()).normalized()});
  }
  return gravity;
}

std::vector<PoseEdge> add_gravity_node(const Gravity& gravity, int first_node, PoseGraph& graph) {
  const int node = graph.world_from_node.size();
  Eigen::Vector3d up = Eigen::Vector3d::Zero();
  for (const auto& [keyframe, own] : gravity.keyframes)
    up += graph.world_from_node[first_node + keyframe].linear() * own;
  graph.world_from_node.push_back(Pose::Identity());
  std::vector<PoseEdge> edges;
  for (const auto& [keyframe, own] : gravity.keyframes) {
    PoseEdge edge{node, first_node + keyframe, graph.world_from_node[first_node + keyframe], Matrix6::Zero()};
    Pose& level = edge.source_from_target;
    const Eigen::Vector3d axis = (level.linear() * own).cross(up.normalized());
    level.linear() = exp_so3(std::asin(std::min(axis.norm(), 1.0)) * axis.normalized()) * level.linear();
    edge.information.bottomRightCorner<3, 3>() =
        (Eigen::Matrix3d::Identity() - own * own.transpose()) / std::pow(gravity.scatter, 2);
    edges.push_back(edge);
  }
  return edges;
}

}  // namespace reconstruct
