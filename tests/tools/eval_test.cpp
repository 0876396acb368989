#include "support/support.h"
#include "tools/eval/surface_error.h"
#include "tools/eval/trajectory_error.h"

namespace reconstruct::test {
namespace {

TEST(TrajectoryError, IgnoresTheWorldFrameAndMeasuresAKnownError) {
  std::mt19937 random(1);
  const Pose other_world = random_pose(random, 5, 2);
  Trajectory reference;
  Trajectory estimate;
  for (int i = 0; i < 40; ++i) {
    const Pose pose(Eigen::Translation3d(std::cos(9 * kDegree * i), std::sin(9 * kDegree * i), 0));
    reference.push_back({1.0 * i, pose});
    estimate.push_back(
        {i + 0.01, other_world * Eigen::Translation3d(0, 0, i % 2 == 0 ? 0.01 : -0.01) * pose});
  }
  const TrajectoryError error = trajectory_error(reference, estimate).value();
  EXPECT_EQ(error.matched, 40);
  EXPECT_NEAR(error.ate_rmse, 0.01, 1e-9);
  EXPECT_NEAR(error.rpe_translation, 0.02, 1e-9);
  EXPECT_NEAR(error.rpe_rotation, 0, 1e-7);
  EXPECT_FALSE(trajectory_error({}, estimate));
}

TrajectoryError error_of_a_drive(int poses, double step, double period) {
  Trajectory reference;
  Trajectory estimate;
  for (int i = 0; i < poses; ++i) {
    reference.push_back({period * i, Pose(Eigen::Translation3d(0, 0, step * i))});
    estimate.push_back({period * i, Eigen::Translation3d(0, 0, 1.02 * step * i) *
                                        Eigen::AngleAxisd(1e-4 * i, Eigen::Vector3d::UnitZ())});
  }
  return trajectory_error(reference, estimate).value();
}

TEST(TrajectoryError, GivesTheDriftOfAKnownScaleAndRoll) {
  const TrajectoryError error = error_of_a_drive(3000, 0.5, 0.1);
  EXPECT_NEAR(error.per_second.value().translation, 0.02 * 5, 1e-6);
  EXPECT_NEAR(error.per_second.value().rotation, 1e-3, 1e-6);
  EXPECT_EQ(error.stretch, 100);
  EXPECT_NEAR(error.per_metre.value().translation, 0.02, 1e-4);
  EXPECT_NEAR(error.per_metre.value().rotation, 2e-4, 1e-6);
}

TEST(TrajectoryError, GivesNoDriftThatThePathCannotShow) {
  EXPECT_EQ(error_of_a_drive(300, 0.1, 0.1).stretch, 10);
  EXPECT_FALSE(error_of_a_drive(300, 0.1, 1).per_second);
  EXPECT_FALSE(error_of_a_drive(5, 0.1, 0.1).per_second);
  EXPECT_FALSE(error_of_a_drive(300, 0, 0.1).per_metre);
}

Cloud sheet(int columns, float offset, float height) {
  Cloud cloud;
  for (int row = 0; row < 50; ++row) {
    for (int column = 0; column < columns; ++column)
      cloud.points.emplace_back(0.02F * column + offset, 0.02F * row, height);
  }
  cloud.normals.assign(cloud.points.size(), Eigen::Vector3f::UnitZ());
  return cloud;
}

TEST(SurfaceError, MeasuresHeightAndCoverageButNotSampleSpacing) {
  const SurfaceError error = surface_error(sheet(100, 0, 0), sheet(49, 0.01F, 0.003F), 0.005);
  EXPECT_NEAR(error.accuracy, 0.003, 1e-6);
  EXPECT_EQ(error.precision, 1);
  EXPECT_NEAR(error.recall, 0.5, 1e-6);
  EXPECT_NEAR(error.f_score, 2.0 / 3, 1e-6);
}

}  // namespace
}  // namespace reconstruct::test
