#include "core/parallel.h"
#include "methods/cvo/adjustment.h"
#include "methods/cvo/kernel_correlation.h"
#include "methods/cvo/search.h"
#include "methods/cvo/window.h"
#include "support/support.h"
#include "tracking/tracker.h"

namespace reconstruct::test {
namespace {

Eigen::Vector3f random_point(std::mt19937& random, double reach) {
  return random_pose(random, reach, 0).translation().cast<float>();
}

Cloud random_cloud(std::mt19937& random, double reach) {
  Cloud cloud{.mismatch_weight = 0.3};
  std::vector<VoteTally> tallies(300);
  for (int i = 0; i < 300; ++i) {
    cloud.points.push_back(random_point(random, reach));
    cloud.colours.push_back(random_point(random, 0.1));
    tallies[i].add({i % 3, 1});
  }
  cloud.descriptors = class_distributions(tallies);
  return cloud;
}

TEST(KernelCorrelation, TheSparseSumEqualsBruteForce) {
  constexpr double kLength = 0.1;
  std::mt19937 random(1);
  const Cloud source = random_cloud(random, 0.5);
  const IndexedCloud target(random_cloud(random, 0.5), 1e-4);
  const Pose pose = random_pose(random, 0.1, 0.3);
  double all = 0;
  double within_cutoff = 0;
  for (size_t i = 0; i < 300; ++i) {
    for (size_t j = 0; j < 300; ++j) {
      const double distance =
          (target.cloud.points[i] - pose.cast<float>() * source.points[j]).norm() / kLength;
      const double contrast = (target.cloud.colours[i] - source.colours[j]).norm() / kColourLength;
      const double term = (i % 3 == j % 3 ? 1 : 0.3) * std::exp(-distance * distance / 2) *
                          std::exp(-contrast * contrast / 2);
      all += term;
      if (distance < kKernelCutoff) within_cutoff += term;
    }
  }
  const double sparse = correlate(source, target, pose, kLength).value;
  EXPECT_NEAR(sparse / within_cutoff, 1, 1e-5);
  EXPECT_NEAR(sparse / all, 1, 0.03);
}

TEST(KernelCorrelation, GradientAndCurvatureMatchFiniteDifferences) {
  std::mt19937 random(2);
  const Cloud source = random_cloud(random, 0.3);  // So small that no pair crosses the cutoff.
  const IndexedCloud target(random_cloud(random, 0.3), 1e-4);
  const Pose pose = random_pose(random, 0.1, 0.3);
  const auto at = [&](const Vector6& twist) { return correlate(source, target, exp_se3(twist) * pose, 0.5); };
  const KernelSum sum = at(Vector6::Zero());
  for (int axis = 0; axis < 6; ++axis) {
    const Vector6 step = 0.01 * Vector6::Unit(axis);
    EXPECT_NEAR(sum.frozen.gradient[axis], (at(-step).value - at(step).value) / 0.02,
                1e-3 * sum.frozen.gradient.norm());
    if (axis >= 3) continue;  // Gauss-Newton leaves out the second derivative of a rotation.
    const Vector6 change = (at(step).frozen.gradient - at(-step).frozen.gradient) / 0.02;
    EXPECT_LT((sum.curvature.col(axis) - change).head<3>().norm(), 1e-3 * sum.curvature.norm());
  }
}

TEST(KernelCorrelation, AnUnsureClassLiesBetweenTheSameAndAnother) {
  const auto point_of = [](const std::vector<Vote>& votes) {
    std::vector<VoteTally> tally(1);
    for (const Vote& vote : votes) tally[0].add(vote);
    return Cloud{{Eigen::Vector3f::Zero()},  {}, {Eigen::Vector3f::Ones()},
                 class_distributions(tally), {}, 0.1F};
  };
  const IndexedCloud target(point_of({{4, 1}}), 1);
  EXPECT_NEAR(correlate(point_of({{4, 3}}), target, Pose::Identity(), 1).value, 1, 1e-6);
  EXPECT_NEAR(correlate(point_of({{4, 2}, {7, 2}}), target, Pose::Identity(), 1).value, std::pow(0.1, 0.25),
              1e-6);
  EXPECT_NEAR(correlate(point_of({{kNoLabel, 1}}), target, Pose::Identity(), 1).value, 0.1, 1e-6);
}

TEST(AlignmentScore, FallsFromOneToZeroAsTheCloudsPart) {
  const IndexedCloud cloud(Generated({.width = 96}).surface(0, 1), 0.05);
  const auto at = [&](double shift) {
    return alignment_score(cloud, cloud, Pose(Eigen::Translation3d(0, shift, shift)), 0.05);
  };
  EXPECT_NEAR(at(0), 1, 1e-6);
  EXPECT_GT(at(0.03), at(0.1));
  EXPECT_LT(at(0.1), 0.5);
  EXPECT_EQ(at(50), 0);
}

TEST(RotationSearch, FindsAHalfTurnWithoutAGuess) {
  const Generated scene({.width = 96});
  const Pose truth =
      Eigen::Translation3d(3, -1, 2) * Eigen::AngleAxisd(180 * kDegree, Eigen::Vector3d(1, 2, 2) / 3);
  const ScoredPose best =
      search_rotations(scene.surface(0, 2), transformed(scene.surface(1, 2), truth)).at(0);
  EXPECT_TRUE(poses_near(best.target_from_source, truth, 0.05));
  EXPECT_GT(best.score, 0.8);
  EXPECT_TRUE(search_rotations({Points(9, Eigen::Vector3f::Ones())}, scene.surface(0, 1)).empty());
}

TEST(KernelWindow, DriftsLessThanStepsAlone) {
  const Generated scene({.width = 160});
  const Frames frames(scene.sensor, 8, [&](int i, WithColour) { return scene.frame(i); });
  TrackerSetup setup;
  setup.options.reference.assign("previous");
  const auto end_error = [&](const OdometryMethod& method) {
    setup.method = method;
    const Odometry odometry = track_frames(frames, setup);
    return displacement(
        odometry.frame_poses(odometry.graph()).back().world_from_camera * scene.target_from_source(7, 0), 2);
  };
  EXPECT_LT(end_error(windowed_cvo_odometry()), end_error(cvo_odometry()));
  EXPECT_LT(end_error(windowed_cvo_odometry()), 0.02);
}

TEST(KernelAdjustment, RecoversDisturbedPosesWithThirtyPercentOutliers) {
  const Generated scene({.width = 200});
  const Cache<CloudPyramid> clouds(4, [&](int i) {
    Cloud cloud = voxel_downsample(scene.surface(6 * i, 4), 0.015);
    std::mt19937 random(i);
    for (size_t k = 0; k < cloud.points.size(); ++k) {
      if (k % 10 < 3) cloud.points[k] += random_point(random, 0.3);
    }
    return build_cloud_pyramid(cloud, 0.05);
  });
  std::mt19937 random(3);
  std::vector<Pose> disturbed(4);
  for (Pose& pose : disturbed) pose = random_pose(random, 0.04, 1.5 * kDegree);
  for (const Registration& found :
       adjust_by_correlation(disturbed, {{0, 1}, {1, 2}, {2, 3}, {0, 2}, {1, 3}}, clouds)) {
    EXPECT_TRUE(poses_near(found.target_from_source, Pose::Identity(), 0.01));
    EXPECT_TRUE(found.converged);
  }
}

TEST(KernelAdjustment, CloudsThatNeverMeetHaveNotConverged) {
  const Cloud cloud = Generated({.width = 128}).surface(0, 2);
  const Cache<CloudPyramid> clouds(2, [&](int) { return build_cloud_pyramid(cloud, 0.05); });
  const Pose far_away(Eigen::Translation3d(50, 0, 0));
  EXPECT_FALSE(adjust_by_correlation({Pose::Identity(), far_away}, {{0, 1}}, clouds).front().converged);
}

}  // namespace
}  // namespace reconstruct::test
