#include "registration/appearance_term.h"
#include "registration/fgr.h"
#include "registration/matching.h"
#include "registration/register.h"
#include "support/support.h"

namespace reconstruct::test {
namespace {

Pose registered(const Generated& scene, const Pose& initial, std::string_view cost) {
  return register_densely(build_cloud_pyramid(scene.surface(0, 6, 2), 0.05),
                          build_cloud_pyramid(scene.surface(13, 6, 2), 0.05), initial, cost)
      .target_from_source;
}

TEST(DenseRegistration, ShapeAndColourRecoverADisturbedPose) {
  const Generated scene({.width = 160});
  std::mt19937 random(1);
  for (const std::string& cost : Words{"geometric", "rgb", "colored"}) {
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

/// Points on the plane z = 0, each with five channels.
IndexedCloud random_sheet(std::mt19937& random) {
  Cloud cloud{.descriptors = Descriptors::Random(200, 5)};
  for (int i = 0; i < 200; ++i) {
    cloud.points.emplace_back(random_pose(random, 1, 0).translation().cast<float>());
    cloud.points.back().z() = 0;
    cloud.normals.emplace_back(0, 0, 1);
  }
  return {cloud, 0.1};
}

TEST(AppearanceTerm, TheFieldsGradientMatchesFiniteDifferences) {
  std::mt19937 random(3);
  const IndexedCloud sheet = random_sheet(random);
  const auto field = [&](const Eigen::Vector3f& at) {
    return sample_appearance(sheet, descriptors_of(sheet.cloud), at).value();
  };
  for (int i = 0; i < 5; ++i) {
    const Eigen::Vector3f at = random_pose(random, 0.3, 0).translation().cast<float>();
    for (int axis = 0; axis < 3; ++axis) {
      const Eigen::Vector3f step = 2e-4F * Eigen::Vector3f::Unit(axis);
      const Eigen::VectorXf numeric = (field(at + step).value - field(at - step).value) / 4e-4F;
      EXPECT_LT((field(at).gradient.col(axis) - numeric).norm(), 0.01 * field(at).gradient.norm());
    }
  }
}

TEST(AppearanceTerm, TheGradientInThePoseMatchesFiniteDifferences) {
  std::mt19937 random(6);
  const IndexedCloud source = random_sheet(random);
  const IndexedCloud target = random_sheet(random);
  const auto cost_and_gradient = [&](const Vector6& twist) {
    std::vector<Correspondence> pairs;
    for (int i = 0; i < 12; ++i)
      pairs.push_back({exp_se3(twist).cast<float>() * source.cloud.points[i], i, 0});
    double cost = 0;
    NormalEquations system;
    for (const auto& [point, direction, value, weight] :
         appearance_residuals(pairs, descriptors_of(source.cloud), target, descriptors_of(target.cloud))) {
      cost += value * value / 2;
      system.add(point.cast<double>(), direction.cast<double>(), value, weight);
    }
    return std::pair(cost, system.gradient);
  };
  const Vector6 gradient = cost_and_gradient(Vector6::Zero()).second;
  for (int axis = 0; axis < 6; ++axis) {
    const Vector6 step = 1e-4 * Vector6::Unit(axis);
    const double numeric = (cost_and_gradient(step).first - cost_and_gradient(-step).first) / 2e-4;
    EXPECT_NEAR(gradient[axis], numeric, 0.01 * gradient.norm()) << axis;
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
    std::array clouds{transformed(scene.surface(0, 6, 2), truth.inverse()), scene.surface(13, 6, 2)};
    for (Cloud& cloud : clouds) {
      for (Eigen::Vector3f& point : cloud.points) point *= unit;
      if (unit > 1) cloud = {cloud.points, {}, {}};
    }
    Pose found = register_clouds(clouds[0], clouds[1]).value().target_from_source;
    found.translation() /= unit;
    EXPECT_TRUE(poses_near(found, truth, 0.015)) << unit;
  }
}

TEST(GlobalRegistration, RefusesCloudsThatShareNothingOrCanSlide) {
  const Generated room({.width = 160});
  const Generated wall({.scene = "wall", .width = 160});
  const Cloud bare_wall{wall.surface(0, 3).points, {}, {}};
  for (const auto& [source, target] :
       {std::pair(room.surface(0, 6, 2), room.surface(150, 6, 2)), {bare_wall, bare_wall}}) {
    std::string doubt;
    EXPECT_FALSE(register_clouds(source, target, {}, &doubt));
    EXPECT_FALSE(doubt.empty());
  }
}

}  // namespace
}  // namespace reconstruct::test
