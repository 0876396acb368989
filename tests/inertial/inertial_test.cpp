#include "inertial/gravity.h"
#include "reconstruct/reconstruction.h"
#include "sensor/recording.h"
#include "support/support.h"

namespace reconstruct::test {
namespace {

/// The true path of a generated recording, on which every tenth frame is a keyframe.
struct TruePath {
  explicit TruePath(const SynthOptions& options) : take(options), frames({}, options.frames) {
    std::vector<double> stamps;
    std::vector<TrackedFrame> tracked;
    for (int i = 0; i < take.size(); ++i) {
      const int keyframe = std::max(i - 1, 0) / 10 * 10;
      stamps.push_back(SyntheticRecording::time(i));
      poses.push_back({0, take.world_from_camera(i)});
      tracked.push_back({i == 0 ? TrackingStatus::kStart : TrackingStatus::kTracked, keyframe,
                         take.world_from_camera(keyframe).inverse() * take.world_from_camera(i)});
    }
    frames.timeline = Timeline(stamps);
    odometry = Odometry(tracked);
  }

  SeenPath seen() const { return {frames, odometry, poses}; }

  SyntheticRecording take;
  Frames frames;
  Odometry odometry{std::vector<TrackedFrame>()};
  std::vector<FramePose> poses;
};

const SynthOptions kRoomWithImu{.frames = 200, .width = 64, .imu = true};

Eigen::Vector3d true_up(const SynthOptions& options) {
  return make_scene(options.scene, options.frames, 0).world_from_camera(0).linear().row(2).transpose();
}

TEST(Gyroscope, ItsAxesBiasAndDelayAreFoundWhetherOrNotTheAxesAreStated) {
  const TruePath path(kRoomWithImu);
  Imu imu = *path.take.imu();
  const Eigen::Matrix3d axes = to_pose(*imu.camera_from_imu).linear();
  for (const bool is_stated : {true, false}) {
    if (!is_stated) imu.camera_from_imu.reset();
    const ImuCalibration found = fit_gyroscope(imu, path.seen()).value().calibration;
    EXPECT_LT(log_so3(found.camera_from_imu * axes.transpose()).norm(), 0.2 * kDegree);
    EXPECT_LT((found.bias - Eigen::Vector3d(SyntheticRecording::kGyroscopeBias.data())).norm(), 0.002);
    EXPECT_NEAR(found.delay, SyntheticRecording::kImuDelay, 0.001);
  }
}

TEST(Gyroscope, OneWithoutABiasDoesNotTakeUpTheDriftOfThePath) {
  constexpr double kDrift = 0.005;  // rad/s
  TruePath path(kRoomWithImu);
  Imu imu = *path.take.imu();
  for (ImuSample& sample : imu.gyroscope)
    Eigen::Vector3d::Map(sample.value.data()) -= Eigen::Vector3d(SyntheticRecording::kGyroscopeBias.data());
  for (int i = 0; FramePose & pose : path.poses) {
    const Eigen::Vector3d jitter(0, std::sin(1.7 * i * i), 0);
    pose.world_from_camera.rotate(exp_so3(kDrift * i++ / 30 * Eigen::Vector3d::UnitY() + 0.005 * jitter));
  }
  const double free = fit_gyroscope(imu, path.seen()).value().calibration.bias.norm();
  imu.gyroscope_bias_is_removed = true;
  EXPECT_GT(free, kDrift / 2);
  EXPECT_LT(fit_gyroscope(imu, path.seen()).value().calibration.bias.norm(), free / 2);
}

TEST(Gyroscope, OneInAnotherUnitOrOnAnotherClockIsRefused) {
  const TruePath path(kRoomWithImu);
  Imu in_degrees = *path.take.imu();
  Imu late = in_degrees;
  for (ImuSample& sample : in_degrees.gyroscope) Eigen::Vector3d::Map(sample.value.data()) /= kDegree;
  for (ImuSample& sample : late.gyroscope) sample.time += 1000;
  EXPECT_FALSE(fit_gyroscope(in_degrees, path.seen()));
  EXPECT_FALSE(fit_gyroscope(late, path.seen()));
}

TEST(Gyroscope, GivesNoTurnAcrossAGapInItsSamples) {
  std::vector<ImuSample> samples;
  for (int i = 0; i < 200; ++i) samples.push_back({0.01 * i + (i < 100 ? 0 : 0.5), {0, 2, 0}});
  const Gyroscope gyroscope(samples, {});
  EXPECT_NEAR(log_so3(gyroscope.turn(0.105, 0.6).value()).y(), 0.99, 1e-9);
  EXPECT_FALSE(gyroscope.turn(0.9, 1.6));
  EXPECT_FALSE(gyroscope.turn(2, 3));
}

TEST(Gravity, IsFoundThroughTheCamerasOwnAccelerationAndRefusedInAnotherUnit) {
  const TruePath path(kRoomWithImu);
  Imu imu = *path.take.imu();
  const ImuCalibration calibration = fit_gyroscope(imu, path.seen()).value().calibration;
  const Gravity gravity = find_gravity(imu, calibration, path.seen()).value();
  EXPECT_LT((gravity.up - true_up(kRoomWithImu)).norm(), std::min(0.1 * kDegree, 3 * gravity.sigma));
  EXPECT_EQ(gravity.keyframes.size(), path.odometry.keyframes().size());
  for (ImuSample& sample : imu.accelerometer) Eigen::Vector3d::Map(sample.value.data()) /= 9.81;
  EXPECT_FALSE(find_gravity(imu, calibration, path.seen()));
}

TEST(Gravity, ItsEdgesMeasureATiltAndLeaveAHeadingFree) {
  const TruePath path(kRoomWithImu);
  const Imu imu = *path.take.imu();
  const Gravity gravity =
      find_gravity(imu, fit_gyroscope(imu, path.seen()).value().calibration, path.seen()).value();
  PoseGraph graph = path.odometry.graph();
  const PoseEdge edge = add_gravity_node(gravity, 0, graph).at(5);
  const auto sigmas_after = [&](const Eigen::Vector3d& axis) {
    const Pose turned = Pose(exp_so3(0.1 * axis)) * graph.world_from_node[edge.target];
    const Vector6 error = log_se3(edge.source_from_target.inverse() * turned);
    return std::sqrt(error.dot(edge.information * error));
  };
  EXPECT_LT(sigmas_after(gravity.up), 4);
  EXPECT_NEAR(sigmas_after(gravity.up.unitOrthogonal()), 0.1 / gravity.scatter, 4);
}

double last_turn_error(const SyntheticRecording& take, const Reconstruction& result) {
  return rotation_angle(take.world_from_camera(result.poses.back().frame).inverse() *
                        to_pose(result.poses.back().world_from_camera));
}

TEST(Imu, ABlankWallKeepsItsRotation) {
  const SyntheticRecording take({.scene = "blank-wall", .frames = 34, .width = 120, .imu = true});
  Options options;
  options.set("input.last_frame", "25");
  // No frame is constrained, so the bias and the delay stay unknown. They can add 0.3° and 0.9°.
  EXPECT_LT(last_turn_error(take, reconstruct(take.recording(), options)), 1.2 * kDegree);
  options.set("dataset.imu", "false");
  // Without it the roll wanders, and may pass the truth by chance at any one frame.
  double largest = 0;
  for (Reconstruction result = reconstruct(take.recording(), options); !result.poses.empty();
       result.poses.pop_back())
    largest = std::max(largest, last_turn_error(take, result));
  EXPECT_GT(largest, 5 * kDegree);
}

TEST(Imu, ACameraMountedUpsideDownGivesAnUprightModel) {
  const SynthOptions options{.frames = 90, .width = 96, .imu = true};
  const SyntheticRecording take(options);
  const Pose half_turn(exp_so3({0, 0, std::numbers::pi}));
  std::vector<RecordedFrame> frames;
  for (int i = 0; i < take.size(); ++i) {
    RecordedFrame& frame = frames.emplace_back(take.frame(i));
    std::ranges::reverse(frame.depth.pixels);
    std::ranges::reverse(frame.colour.pixels);
  }
  Recording recording = recording_of(take.rig(), frames);
  const auto up_in_model = [&](const Reconstruction& result) {
    return (to_pose(result.model.model_from_world).linear() * (half_turn * true_up(options))).y();
  };
  const Reconstruction by_scene = reconstruct(recording);
  EXPECT_GT(up_in_model(by_scene), std::cos(kDegree));
  EXPECT_TRUE(contains(by_scene.warnings.at(0), "--up"));

  recording.imu = imu_seen_from(half_turn, take.imu());
  const Reconstruction by_imu = reconstruct(recording);
  EXPECT_GT(up_in_model(by_imu), std::cos(kDegree));
  EXPECT_TRUE(by_imu.warnings.empty());
}

}  // namespace
}  // namespace reconstruct::test
