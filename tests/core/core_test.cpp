#include "core/normal_equations.h"
#include "core/parallel.h"
#include "core/point_index.h"
#include "core/trajectory.h"
#include "support/support.h"

namespace reconstruct::test {
namespace {

TEST(Se3, LogInvertsExpAndTheAdjointMovesTwists) {
  std::mt19937 random(1);
  for (const double size : {1e-9, 1e-4, 0.3, 1.7}) {
    const Pose a = random_pose(random, 2, size);
    const Pose b = random_pose(random, 2, 1);
    EXPECT_TRUE(poses_near(exp_se3(log_se3(a)), a, 1e-9));
    EXPECT_TRUE(poses_near(b * a, exp_se3(adjoint(b) * log_se3(a)) * b, 1e-8));
  }
}

TEST(NormalEquations, JacobianMatchesFiniteDifferences) {
  const Eigen::Vector3d point(0.3, -0.8, 2);
  const Eigen::Vector3d direction(0.5, 0.1, -0.7);
  NormalEquations system;
  system.add(point, direction, 1, 1);
  for (int i = 0; i < 6; ++i) {
    EXPECT_NEAR(system.gradient[i], direction.dot(exp_se3(1e-6 * Vector6::Unit(i)) * point - point) / 1e-6,
                1e-5);
  }
}

TEST(ConstraintSpectrum, FindsAndRemovesTheDirectionsAlongAPlane) {
  NormalEquations plane;
  for (const double x : {-1, 1}) {
    for (const double y : {-1, 1}) plane.add({x, y, 2}, {0, 0, 1}, 0, 1);
  }
  ConstraintSpectrum spectrum({0, 0, 2}, 1);
  spectrum.add(plane.hessian, 1);
  EXPECT_NEAR(spectrum.weakest(), 0, 1e-12);
  const Matrix6 kept = spectrum.strong_part(0.01);
  EXPECT_NEAR(kept(0, 0), 0, 1e-9);
  EXPECT_NEAR(kept(2, 2), 1, 1e-9);
}

TEST(PointIndex, AgreesWithBruteForce) {
  std::mt19937 random(2);
  Points points;
  for (int i = 0; i < 500; ++i) points.emplace_back(random_pose(random, 1, 0).translation().cast<float>());
  const PointIndex index(points);
  for (int i = 0; i < 100; ++i) {
    const Eigen::Vector3f query = random_pose(random, 1, 0).translation().cast<float>();
    const auto nearest = std::min_element(points.begin(), points.end(), [&](const auto& a, const auto& b) {
      return (a - query).norm() < (b - query).norm();
    });
    EXPECT_EQ(index.nearest_within(query, 0.13F).index,
              (*nearest - query).norm() < 0.13F ? nearest - points.begin() : -1);
  }
  EXPECT_FALSE(PointIndex().nearest_within({0, 0, 0}, 1));
}

TEST(Cache, ForgetsTheLeastRecentlyUsed) {
  std::vector<int> made;
  const Cache<int> cache(2, [&](int key) { return made.emplace_back(key); });
  for (const int key : {1, 2, 1, 3, 1, 2}) EXPECT_EQ(*cache(key), key);
  EXPECT_EQ(made, (std::vector{1, 2, 3, 2}));
}

TEST(Parallel, VisitsEachIndexOnceAndPassesErrorsOn) {
  std::vector<int> visits(1001);
  parallel_ranges(visits.size(), 64, [&](size_t begin, size_t end) {
    for (size_t i = begin; i < end; ++i) ++visits[i];
  });
  EXPECT_EQ(visits, std::vector(1001, 1));
  EXPECT_THROW(parallel_for(10, [](size_t) { throw std::domain_error("bad"); }), std::domain_error);
}

TEST(Trajectory, FindsThePoseNearestInTime) {
  const Trajectory trajectory{{1.00, Pose(Eigen::Translation3d(1, 0, 0))},
                              {1.03, Pose(Eigen::Translation3d(2, 0, 0))}};
  EXPECT_EQ(pose_at(trajectory, 1.01)->translation().x(), 1);
  EXPECT_EQ(pose_at(trajectory, 1.045)->translation().x(), 2);
  EXPECT_FALSE(pose_at(trajectory, 0.9));
}

}  // namespace
}  // namespace reconstruct::test
