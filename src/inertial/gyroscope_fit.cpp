#include "inertial/gyroscope_fit.h"

#include <Eigen/Cholesky>

#include "core/statistics.h"

namespace reconstruct {
namespace {

constexpr double kDuration = 0.3;       // s: long enough for a hand's turn to dwarf the error of a pose
constexpr double kMaxDelay = 0.5;       // s
constexpr double kScaleError = 0.003;   // Of the angle, for a gyroscope as its maker calibrates it.
constexpr double kLeastScatter = 1e-4;  // rad
constexpr double kMedianLength = 1.54;  // Of three standard normal values.

/// rad/s. What a recorder leaves of the bias is the drift since it last found it, about 0.05°/s.
double likely_bias(const Imu& imu) { return imu.gyroscope_bias_is_removed ? 0.001 : 0.02; }

/// How the images say that the camera turned between two stamps.
struct SeenTurn {
  double earlier = 0;
  double later = 0;
  Eigen::Matrix3d rotation;
};

/// One after another along the path, wherever every frame was constrained in all directions.
std::vector<SeenTurn> seen_turns(const SeenPath& path) {
  constexpr size_t kMaxTurns = 2000;
  std::vector<SeenTurn> turns;
  for (int frame = 1, first = 0; frame < path.frames.count(); ++frame) {
    if (path.odometry.frames()[frame].status != TrackingStatus::kTracked ||
        path.poses[frame].component != path.poses[first].component) {
      first = frame;
    } else if (path.frames.stamp(frame) - path.frames.stamp(first) >= kDuration) {
      turns.push_back(
          {path.frames.stamp(first), path.frames.stamp(frame),
           (path.poses[first].world_from_camera.inverse() * path.poses[frame].world_from_camera).linear()});
      first = frame;
    }
  }
  return spread(turns, kMaxTurns);
}

/// A turn's angle does not depend on the axes. A steady turn fits at any delay, and then the least wins.
double rough_delay(const Gyroscope& plain, const std::vector<SeenTurn>& turns, double step) {
  std::pair<double, double> best{INFINITY, 0};
  for (int i = 0; step * i <= 2 * kMaxDelay; ++i) {
    const double delay = step * (i % 2 == 0 ? i : -i - 1) / 2;
    std::vector<double> gaps;
    for (const SeenTurn& seen : turns) {
      if (const auto turn = plain.turn(seen.earlier + delay, seen.later + delay))
        gaps.push_back(std::abs(log_so3(*turn).norm() - log_so3(seen.rotation).norm()));
    }
    if (2 * gaps.size() > turns.size() && mean(gaps) < best.first) best = {mean(gaps), delay};
  }
  return best.second;
}

/// The rotation that takes the axes of the gyroscope's turns to those of the camera's.
Eigen::Matrix3d rough_axes(const Gyroscope& plain, const std::vector<SeenTurn>& turns) {
  // Each comes with its opposite, so that the fit has no translation.
  Eigen::Matrix3Xd measured = Eigen::Matrix3Xd::Zero(3, 2 * turns.size());
  Eigen::Matrix3Xd seen = measured;
  for (Eigen::Index i = 0; const SeenTurn& own : turns) {
    if (const auto turn = plain.turn(own.earlier, own.later)) {
      measured.middleCols<2>(i) << log_so3(*turn), -log_so3(*turn);
      seen.middleCols<2>(i) << log_so3(own.rotation), -log_so3(own.rotation);
    }
    i += 2;
  }
  return fit_rigid(measured, seen).linear();
}

/// A turn of the axes, the bias, and a further delay.
using ImuChange = Eigen::Vector<double, 7>;

ImuCalibration changed(const ImuCalibration& start, const ImuChange& change) {
  return {exp_so3(change.head<3>()) * start.camera_from_imu, change.segment<3>(3), start.delay + change[6]};
}

/// A column for each turn; NaN where the samples do not cover it.
Eigen::Matrix3Xd misfits(const Imu& imu, const ImuCalibration& calibration,
                         const std::vector<SeenTurn>& turns) {
  const Gyroscope gyroscope(imu.gyroscope, calibration);
  Eigen::Matrix3Xd errors = Eigen::Matrix3Xd::Constant(3, turns.size(), NAN);
  for (size_t i = 0; i < turns.size(); ++i) {
    if (const auto turn = gyroscope.turn(turns[i].earlier, turns[i].later))
      errors.col(i) = log_so3(turns[i].rotation.transpose() * *turn);
  }
  return errors;
}

double scatter_of(const Eigen::Matrix3Xd& errors) {
  std::vector<double> lengths;
  for (const auto& error : errors.colwise()) {
    if (error.allFinite()) lengths.push_back(error.norm());
  }
  return lengths.empty() ? INFINITY : std::max(median(lengths) / kMedianLength, kLeastScatter);
}

/// Gauss-Newton with Cauchy's weights and numeric derivatives. `likely` has the σ of a prior on each change.
GyroscopeFit refined(const Imu& imu, const ImuCalibration& start, const ImuChange& likely,
                     const std::vector<SeenTurn>& turns) {
  constexpr int kIterations = 6;
  constexpr double kStep = 1e-4;
  ImuChange change = ImuChange::Zero();
  Eigen::MatrixXd hessian;
  for (int iteration = 0; iteration < kIterations; ++iteration) {
    const Eigen::Matrix3Xd errors = misfits(imu, changed(start, change), turns);
    const double variance = std::pow(scatter_of(errors), 2);
    Eigen::MatrixXd jacobian(errors.size(), change.size());
    for (int k = 0; k < change.size(); ++k)
      jacobian.col(k) =
          (misfits(imu, changed(start, change + kStep * ImuChange::Unit(k)), turns) - errors).reshaped() /
          kStep;
    hessian = likely.cwiseAbs2().cwiseInverse().asDiagonal();
    Eigen::VectorXd gradient = hessian * change;
    for (Eigen::Index i = 0; i < errors.cols(); ++i) {
      const Eigen::MatrixXd rows = jacobian.middleRows(3 * i, 3);
      if (!rows.allFinite()) continue;
      const double weight = 1 / (variance + errors.col(i).squaredNorm() / 9);
      hessian += weight * rows.transpose().lazyProduct(rows);
      gradient += weight * rows.transpose().lazyProduct(errors.col(i));
    }
    change -= hessian.llt().solve(gradient);
  }
  const Eigen::MatrixXd covariance =
      hessian.llt().solve(Eigen::MatrixXd::Identity(hessian.rows(), hessian.cols()));
  return {changed(start, change), scatter_of(misfits(imu, changed(start, change), turns)),
          std::sqrt(covariance.diagonal().segment<3>(3).maxCoeff())};
}

}  // namespace

std::optional<GyroscopeFit> fit_gyroscope(const Imu& imu, const SeenPath& path) {
  constexpr size_t kMinTurns = 5;      // Their 15 numbers are twice the unknowns.
  constexpr double kDelayStep = 0.01;  // s
  if (imu.gyroscope.size() < 2) return std::nullopt;
  const std::vector<SeenTurn> turns = seen_turns(path);
  std::optional<GyroscopeFit> stated;
  if (imu.camera_from_imu) stated = {{to_pose(*imu.camera_from_imu).linear()}, INFINITY, likely_bias(imu)};
  if (turns.size() < kMinTurns) return stated;

  ImuCalibration start{.delay = rough_delay({imu.gyroscope, {}}, turns, kDelayStep)};
  start.camera_from_imu =
      stated ? stated->calibration.camera_from_imu : rough_axes({imu.gyroscope, start}, turns);
  ImuChange likely;
  likely << Eigen::Vector3d::Constant(stated ? kMountingError : 1),
      Eigen::Vector3d::Constant(likely_bias(imu)), kMaxDelay;
  const GyroscopeFit fit = refined(imu, start, likely, turns);

  // It must explain most of the turns, which leaves under a third of their size. A camera that hardly turns
  // cannot contradict the stated axes.
  Eigen::Matrix3Xd seen(3, turns.size());
  for (size_t i = 0; i < turns.size(); ++i) seen.col(i) = log_so3(turns[i].rotation);
  return 3 * fit.scatter < scatter_of(seen) || (stated && fit.scatter < likely_bias({}) * kDuration)
             ? std::optional(fit)
             : std::nullopt;
}

std::vector<PoseEdge> gyroscope_edges(const Imu& imu, const GyroscopeFit& fit, const SeenPath& path) {
  // rad: what a hand turns in the 2 ms by which a stamp may err. Scatter beyond it is the error of the
  // images.
  constexpr double kStampError = 0.002;
  // In keyframes. That error lies at a turn's two ends, so over a long span it counts for little.
  constexpr std::array kSpans{1, 4, 16};
  const Gyroscope gyroscope(imu.gyroscope, fit.calibration);
  const std::vector<int>& keyframes = path.odometry.keyframes();
  std::vector<PoseEdge> edges;
  for (int target = 0; target < std::ssize(keyframes); ++target) {
    for (const int span : kSpans) {
      if (span > target) break;
      const int first = keyframes[target - span];
      const int last = keyframes[target];
      const auto turn = gyroscope.turn(path.frames.stamp(first), path.frames.stamp(last));
      if (!turn || path.poses[first].component != path.poses[last].component) continue;
      PoseEdge edge{target - span, target,
                    path.poses[first].world_from_camera.inverse() * path.poses[last].world_from_camera,
                    Matrix6::Zero()};
      edge.source_from_target.linear() = *turn;
      const double sigma = std::hypot(std::min(fit.scatter, kStampError), kScaleError * log_so3(*turn).norm(),
                                      fit.bias_error * (path.frames.stamp(last) - path.frames.stamp(first)));
      // The spans measure the same turns again.
      edge.information.diagonal().tail<3>().setConstant(1 / (kSpans.size() * sigma * sigma));
      edges.push_back(edge);
    }
  }
  return edges;
}

}  // namespace reconstruct
