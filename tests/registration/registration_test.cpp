#include "features/fpfh.h"
#include "features/ransac.h"
#include "registration/colour_term.h"
#include "registration/register.h"
#include "support/support.h"

namespace reconstruct::test {
namespace {

/// In the world frame.
Cloud seen_from(const Generated& scene, int first) {
  SurfelMap map;
  for (int i = first; i < first + 12; i += 2) map.fuse(scene.posed(i));
  return to_cloud(map.take());
}

Pose registered(const Generated& scene, const Pose& initial, std::string_view cost) {
  return register_densely(build_cloud_pyramid(seen_from(scene, 0), 0.05),
                          build_cloud_pyramid(seen_from(scene, 13), 0.05), initial, cost)
      .target_from_source;
}

TEST(DenseRegistration, EveryCostRecoversADisturbedPose) {
  const Generated scene({.width = 160});
  std::mt19937 random(1);
  for (const std::string& cost : registration_costs()) {
    EXPECT_TRUE(
        poses_near(registered(scene, random_pose(random, 0.05, 2 * kDegree), cost), Pose::Identity(), 0.006))
        << cost;
  }
}

TEST(DenseRegistration, ColourHoldsAlongAFlatWall) {
  const Generated scene({.scene = "wall", .width = 160, .noise = 0});
  const Pose slid(Eigen::Translation3d(0.02, 0.01, 0));
  EXPECT_FALSE(poses_near(registered(scene, slid, "geometric"), Pose::Identity(), 0.01));
  for (const char* cost : {"rgb", "colored"})
    EXPECT_TRUE(poses_near(registered(scene, slid, cost), Pose::Identity(), 0.004)) << cost;
}

TEST(ColourTerm, GradientMatchesFiniteDifferences) {
  std::mt19937 random(3);
  const auto random_point = [&] { return random_pose(random, 1, 0).translation().cast<float>().eval(); };
  Cloud cloud;
  for (int i = 0; i < 60; ++i) {
    cloud.points.push_back(random_point());
    cloud.colours.push_back(random_point());
  }
  const IndexedCloud indexed(cloud, 0.3);
  for (int i = 0; i < 5; ++i) {
    const Eigen::Vector3f at = random_point();
    for (int axis = 0; axis < 3; ++axis) {
      const Eigen::Vector3f step = 5e-4F * Eigen::Vector3f::Unit(axis);
      const Eigen::Vector3f numeric =
          (sample_colour(indexed, at + step)->colour - sample_colour(indexed, at - step)->colour) / 1e-3F;
      EXPECT_LT((sample_colour(indexed, at)->gradient.col(axis) - numeric).norm(), 0.02);
    }
  }
}

TEST(SparseAlignment, RansacAndFgrSurviveSeventyPercentFalseMatches) {
  std::mt19937 random(4);
  const Pose truth = random_pose(random, 1, 1);
  Matches matches{Eigen::Matrix3Xd(3, 200), Eigen::Matrix3Xd(3, 200)};
  for (int i = 0; i < 200; ++i) {
    const Eigen::Vector3d point = random_pose(random, 1, 0).translation();
    matches.source.col(i) = point;
    matches.target.col(i) =
        truth * (i < 60 ? random_pose(random, 0.003, 0) * point : random_pose(random, 1, 0).translation());
  }
  EXPECT_TRUE(poses_near(align_by_ransac(matches, 0.03).value(), truth, 0.005));
  EXPECT_TRUE(poses_near(align_by_fgr(matches, 0.03).value(), truth, 0.01));
  matches.target.leftCols(60).setZero();
  EXPECT_FALSE(align_by_ransac(matches, 0.03));
}

TEST(GlobalRegistration, NeedsNoGuessNoNormalsAndNoParticularUnit) {
  const Generated scene({.width = 160});
  std::mt19937 random(5);
  for (const float unit : {1.0F, 1000.0F}) {
    const Pose truth = random_pose(random, 2, 1.5);
    std::array clouds{transformed(seen_from(scene, 0), truth.inverse()), seen_from(scene, 13)};
    for (Cloud& cloud : clouds) {
      for (Eigen::Vector3f& point : cloud.points) point *= unit;
      if (unit > 1) cloud = {cloud.points, {}, {}};
    }
    Pose found = register_clouds(clouds[0], clouds[1]).value().target_from_source;
    found.translation() /= unit;
    EXPECT_TRUE(poses_near(found, truth, 0.015)) << unit;
  }
}

}  // namespace
}  // namespace reconstruct::test
