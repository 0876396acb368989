#include "tracking/device_poses.h"

#include <Eigen/Cholesky>

#include "core/log.h"
#include "core/statistics.h"
#include "registration/align.h"

namespace reconstruct {
namespace {

/// Visual-inertial tracking jitters, and drifts in proportion to the motion.
Matrix6 device_covariance(const Pose& motion) {
  constexpr double kJitter = 0.001;          // m, and rad
  constexpr double kDrift = 0.01;            // Of the distance.
  constexpr double kGyroscopeDrift = 0.003;  // Of the angle.
  Vector6 sigma;
  sigma << Eigen::Vector3d::Constant(kJitter + kDrift * motion.translation().norm()),
      Eigen::Vector3d::Constant(kJitter + kGyroscopeDrift * rotation_angle(motion));
  return sigma.cwiseAbs2().asDiagonal();
}

/// One edge of the odometry, beside the device's measurement of it.
struct StepDisagreement {
  int keyframe = 0;
  Vector6 twist;
  Matrix6 information;  ///< Of the images alone.
  Matrix6 covariance;   ///< Of the device.
};

/// The factors on the two covariances.
struct ErrorScales {
  double images = 1;
  double device = 1;

  Eigen::LDLT<Matrix6> covariance(const StepDisagreement& step) const {
    const Matrix6 of_odometry = step.information / images + kPriorInformation * Matrix6::Identity();
    return (of_odometry.inverse() + device * step.covariance).ldlt();
  }
  double squared_error(const StepDisagreement& step) const {
    return step.twist.dot(covariance(step).solve(step.twist));
  }
};

/// The negative log-likelihood under Student's t-distribution, whose heavy tails allow for jumps.
double negative_log_likelihood(const std::vector<StepDisagreement>& steps, const ErrorScales& scales) {
  constexpr double kFreedom = 5;
  double sum = 0;
  for (const StepDisagreement& step : steps) {
    const Eigen::LDLT<Matrix6> covariance = scales.covariance(step);
    sum += covariance.vectorD().array().log().sum() +
           (kFreedom + 6) * std::log1p(step.twist.dot(covariance.solve(step.twist)) / kFreedom);
  }
  return sum / 2;
}

ErrorScales most_likely_scales(const std::vector<StepDisagreement>& steps) {
  constexpr int kTrials = 20;  // Each doubles a variance.
  std::pair<double, ErrorScales> best{negative_log_likelihood(steps, {}), {}};
  for (int images = 0; images < kTrials; ++images) {
    for (int device = 0; device < kTrials; ++device) {
      const ErrorScales scales{std::exp2(images), std::exp2(device)};
      if (const double found = negative_log_likelihood(steps, scales); found < best.first)
        best = {found, scales};
    }
  }
  return best.second;
}

std::vector<StepDisagreement> compare_steps(const Odometry& odometry, const Frames& frames) {
  std::vector<StepDisagreement> steps;
  for (const PoseEdge& edge : odometry.graph().edges) {
    if (const auto motion =
            frames.device_motion(odometry.keyframes()[edge.source], odometry.keyframes()[edge.target])) {
      steps.push_back({edge.target, log_se3(edge.source_from_target.inverse() * *motion),
                       edge.information - kPriorInformation * Matrix6::Identity(),
                       device_covariance(*motion)});
    }
  }
  return steps;
}

}  // namespace

DeviceConstraints weigh_device(const Odometry& odometry, const Frames& frames) {
  constexpr size_t kCalibrationSteps = 300;
  constexpr double kJump = 100;  // A squared error of 10 standard deviations.
  constexpr std::array kSpans{
      // In keyframes. The long spans constrain a drift that is too slow to show in one step.
      1, 4, 16};
  const std::vector<StepDisagreement> steps = compare_steps(odometry, frames);
  const ErrorScales scales = most_likely_scales(spread(steps, kCalibrationSteps));
  log::debug("  variances: odometry {:g} times as stated, the device {:g} times", scales.images,
             scales.device);
  const std::vector<int>& keyframes = odometry.keyframes();
  std::vector<int> smooth_steps(keyframes.size());  // How many in a row lead up to each keyframe.
  for (const StepDisagreement& step : steps) {
    if (scales.squared_error(step) < kJump) smooth_steps[step.keyframe] = smooth_steps[step.keyframe - 1] + 1;
  }
  DeviceConstraints device{.weight = scales.images / scales.device};
  for (int target = 0; target < std::ssize(keyframes); ++target) {
    for (const int span : kSpans) {
      if (span > smooth_steps[target]) break;
      if (const auto motion = frames.device_motion(keyframes[target - span], keyframes[target])) {
        device.edges.push_back(
            {target - span, target, *motion, device.weight * device_covariance(*motion).inverse(), true});
      }
    }
  }
  return device;
}

void steady_by_device(const DeviceConstraints& device, const Odometry& odometry, const Frames& frames,
                      std::vector<FramePose>& poses) {
  for (const PoseEdge& edge : device.edges) {
    if (edge.target != edge.source + 1) continue;
    const int first = odometry.keyframes()[edge.source];
    const int last = odometry.keyframes()[edge.target];
    for (int frame = first + 1; frame < last; ++frame) {
      const std::optional<Pose> from_first = frames.device_motion(first, frame);
      if (!from_first || poses[frame].component == FramePose::kUnposed) continue;
      const Pose from_last = edge.source_from_target.inverse() * *from_first;
      const Pose expected =
          interpolated(poses[first].world_from_camera * *from_first,
                       poses[last].world_from_camera * from_last, share(frame - first, last - first));
      const Matrix6 of_device =
          device.weight * (device_covariance(*from_first).inverse() + device_covariance(from_last).inverse());
      Pose& pose = poses[frame].world_from_camera;
      pose = pose * exp_se3((of_device + odometry.frames()[frame].information)
                                .ldlt()
                                .solve(of_device * log_se3(pose.inverse() * expected)));
    }
  }
}

}  // namespace reconstruct
