
#include "support/support.h"
#include "tracking/device_poses.h"

namespace reconstruct::test {
namespace {

/// A straight walk whose every frame is a keyframe, as a device and as odometry measure it.
struct MeasuredWalk {
  static constexpr int kSteps = 200;

  /// The errors are multiples of what each claims.
  MeasuredWalk(double odometry_error, double device_error) {
    std::mt19937 random(1);
    std::normal_distribution<double> normal;
    const Vector6 odometry_sigma(1e-5, 1e-5, 1e-4, 1e-4, 1e-6, 1e-6);
    const Vector6 device_sigma(2e-3, 2e-3, 2e-3, 1e-3, 1e-3, 1e-3);
    const auto step_with = [&](const Vector6& sigma) {
      return Eigen::Translation3d(0.1, 0, 0) *
             exp_se3(sigma.unaryExpr([&](double value) { return value * normal(random); }));
    };
    Pose device = Pose::Identity();
    for (int i = 0; i <= kSteps; ++i) {
      frames.device_poses.push_back({frames.stamp(i), device});
      device = device * step_with(device_error * device_sigma);
      tracked.push_back({i == 0 ? TrackingStatus::kStart : TrackingStatus::kTracked, i - 1,
                         step_with(odometry_error * odometry_sigma),
                         odometry_sigma.cwiseAbs2().cwiseInverse().asDiagonal()});
    }
  }

  DeviceConstraints weighed() const { return weigh_device(Odometry(tracked), frames); }

  Frames frames{{}, kSteps + 1};
  std::vector<TrackedFrame> tracked;
};

TEST(DevicePoses, TheirWeightFollowsWhoErrs) {
  EXPECT_NEAR(std::log2(MeasuredWalk(64, 1).weighed().weight), 12, 1.1);
  EXPECT_LT(MeasuredWalk(1, 16).weighed().weight, 0.1);
}

TEST(DevicePoses, NoEdgeSpansAJump) {
  constexpr int kJumpAt = 100;
  MeasuredWalk walk(10, 1);
  for (int i = kJumpAt; i <= MeasuredWalk::kSteps; ++i)
    walk.frames.device_poses[i].world_from_camera.translation().y() += 0.1;
  const std::vector<PoseEdge> edges = walk.weighed().edges;
  EXPECT_GT(edges.size(), 2 * MeasuredWalk::kSteps);
  for (const PoseEdge& edge : edges) EXPECT_EQ(edge.source < kJumpAt, edge.target < kJumpAt);
}

}  // namespace
}  // namespace reconstruct::test
