#include <ceres/cost_function.h>

#include "core/parallel.h"
#include "methods/landmarks/odometry.h"
#include "methods/sparse/odometry.h"
#include "methods/vanishing/directions.h"
#include "optimization/pose_parameters.h"
#include "support/support.h"
#include "tools/eval/trajectory_error.h"
#include "tracking/tracker.h"

namespace reconstruct::test {
namespace {

const Sensor kMapSensor{{320, 240, 260, 260, 160, 120}, 0.002F, 2};

/// Each has a descriptor of its own. They lie about 2.5 m ahead.
Elements scattered(std::mt19937& random, const std::vector<Shape>& shapes, int count) {
  Elements elements;
  for (int i = 0; i < count; ++i) {
    const Pose pose = random_pose(random, 0.8, 0.6);
    const Shape shape = shapes[i % shapes.size()];
    elements.push_back({shape, pose.translation() + Eigen::Vector3d(0, 0, 2.5),
                        pose.linear().col(shape == Shape::kLine ? i % 2 : 2),
                        shape == Shape::kPoint ? 0 : 0.3, 1, Eigen::VectorXf::Unit(count, i)});
  }
  return elements;
}

/// Lines and planes are seen at another spot of theirs each time.
Elements seen_from(const Pose& world_from_camera, Elements elements, std::mt19937& random) {
  for (Element& element : elements) {
    const Eigen::Vector3d slide = random_pose(random, 0.1, 0).translation();
    element.position = world_from_camera.inverse() *
                       (element.position + slide - across(element.shape, element.direction, slide));
    element.direction = world_from_camera.linear().transpose() * element.direction;
    element.set_noise(kMapSensor);
  }
  return elements;
}

TEST(LocalMap, ResidualsVanishAtTheTruthAndHaveTheirJacobians) {
  std::mt19937 random(1);
  for (const auto& [rule, shape] : {std::pair(&reprojection_residual, Shape::kPoint),
                                    {&unified_residual, Shape::kPoint},
                                    {&unified_residual, Shape::kLine},
                                    {&unified_residual, Shape::kPlane}}) {
    const Elements world = scattered(random, {shape}, 1);
    const Pose pose = random_pose(random, 0.2, 0.2);
    const std::unique_ptr<ceres::CostFunction> cost(rule(seen_from(pose, world, random)[0]));
    std::array<Eigen::VectorXd, 2> blocks{to_parameters(pose),
                                          (Vector6() << world[0].position, world[0].direction).finished()};
    const auto evaluate = [&](double** jacobians) {
      Eigen::VectorXd rows(cost->num_residuals());
      cost->Evaluate(std::array<const double*, 2>{blocks[0].data(), blocks[1].data()}.data(), rows.data(),
                     jacobians);
      return rows;
    };
    std::array<std::array<double, 42>, 2> jacobians{};
    EXPECT_LT(evaluate(std::array{jacobians[0].data(), jacobians[1].data()}.data()).norm(), 1e-8);
    for (const int block : {0, 1}) {
      for (int size = cost->parameter_block_sizes()[block], i = 0; i < size; ++i) {
        blocks[block][i] += 1e-7;
        const Eigen::VectorXd slope = evaluate(nullptr) / 1e-7;
        blocks[block][i] -= 1e-7;
        for (int row = 0; row < slope.size(); ++row)
          EXPECT_NEAR(jacobians[block][row * size + i], slope[row], 0.01);
      }
    }
  }
}

TEST(LocalMap, AdjustmentMendsKeyframesThroughAnyShape) {
  std::mt19937 random(2);
  for (const auto& [rule, shape] : {std::pair(&reprojection_residual, Shape::kPoint),
                                    {&unified_residual, Shape::kLine},
                                    {&unified_residual, Shape::kPlane}}) {
    const Elements world = scattered(random, {shape}, 30);
    LocalMap map({rule});
    std::vector<Pose> truth;
    for (int frame = 0; frame < 4; ++frame) {
      truth.push_back(random_pose(random, 0.2, 0.1));
      const Pose guess = frame == 0 ? truth[0] : truth[frame] * random_pose(random, 0.01, 0.005);
      const Elements seen = seen_from(truth[frame], world, random);
      map.insert(frame, {guess}, seen, map.associate(seen, guess, 16));
    }
    ASSERT_EQ(map.landmarks().size(), world.size());
    map.adjust_around(3);
    for (int frame = 0; frame < 4; ++frame)
      EXPECT_TRUE(poses_near(map.keyframes().at(frame).world_from_camera, truth[frame], 1e-3));
  }
}

TEST(LocalMap, ASightingOfAnotherClassCountsForLess) {
  std::mt19937 random(3);
  Elements before = seen_from(Pose::Identity(), scattered(random, {Shape::kPoint}, 30), random);
  for (Element& element : before) element.vote = {1, 0.9F};
  Elements after = before;
  for (size_t i = 0; i < after.size(); i += 2) {
    after[i].position.x() += 0.012;
    after[i].vote = {2, 0.9F};
  }
  const auto shift_with = [&](double mismatch_weight) {
    LocalMap map({unified_residual, mismatch_weight});
    map.insert(0, {}, before, {});
    Associations associations = map.associate(after, Pose::Identity(), 16);
    return (map.locate(after, associations, Pose::Identity()) * Eigen::Vector3d(0, 0, 2.5)).x();
  };
  EXPECT_LT(shift_with(1), -0.004);
  EXPECT_GT(shift_with(0.02), -0.001);
}

/// Every frame must get a pose.
Trajectory path_by(const Generated& scene, const std::vector<Frame>& held, const OdometryMethod& method) {
  const Frames frames{scene.sensor, static_cast<int>(held.size()),
                      [&](int i, WithColour) { return held[i]; }};
  const Odometry odometry = track_frames(frames, {.method = method});
  Trajectory found;
  for (const FramePose& pose : odometry.frame_poses(odometry.graph())) {
    EXPECT_EQ(pose.component, 0);
    found.push_back({SyntheticRecording::time(found.size()), pose.world_from_camera});
  }
  return found;
}

double odometry_error(const Generated& scene, const std::vector<Frame>& held, const OdometryMethod& method) {
  Trajectory truth(held.size());
  for (size_t i = 0; i < held.size(); ++i)
    truth[i] = {SyntheticRecording::time(i), scene.recording.world_from_camera(i)};
  return trajectory_error(truth, path_by(scene, held, method)).value().ate_rmse;
}

std::vector<Frame> first_frames(const Generated& scene, int count) {
  return parallel_map(count, [&](size_t i) { return scene.frame(i); });
}

TEST(Landmarks, LinesHalveTheErrorInABareCorridor) {
  const Generated scene({.scene = "doors", .frames = 200});
  const std::vector<Frame> held = first_frames(scene, 100);
  const double with_lines = odometry_error(scene, held, landmark_odometry({"points", "lines"}));
  EXPECT_LT(with_lines, 0.03);
  EXPECT_LT(2 * with_lines, odometry_error(scene, held, landmark_odometry({"points"})));
  EXPECT_LT(odometry_error(scene, held, landmark_odometry({"points", "lines", "planes"})), 0.03);
}

TEST(Vanishing, TakesTheDriftOutOfARotation) {
  const Generated scene({.scene = "doors", .frames = 200});
  const std::vector<Frame> held = first_frames(scene, 100);
  const OdometryMethod drifting{[](const TrackingProblem& problem) {
    std::optional<Alignment> found = dense_odometry().locate(problem);
    found->world_from_target.rotate(Eigen::AngleAxisd(0.5 * kDegree, Eigen::Vector3d::UnitX()));
    return found;
  }};
  const auto last_turn = [&](const OdometryMethod& method) {
    return rotation_angle(path_by(scene, held, method).back().world_from_camera.inverse() *
                          scene.recording.world_from_camera(99));
  };
  EXPECT_GT(last_turn(drifting), 3 * kDegree);
  EXPECT_LT(last_turn(with_vanishing_rotation(drifting)), 1 * kDegree);
}

TEST(Vanishing, FindsThreeDirectionsOnlyWhereThereAreSome) {
  std::mt19937 random(4);
  const Eigen::Matrix3d axes = random_pose(random, 0, 0.5).linear();
  const auto segments_along = [&](const std::function<Eigen::Vector3d(int)>& direction) {
    const auto pixel_of = [](const Eigen::Vector3d& point) {
      return Eigen::Vector2f(260 * point.hnormalized().cast<float>() + Eigen::Vector2f(160, 120));
    };
    std::vector<LineSegment> segments;
    for (const Element& start : scattered(random, {Shape::kPoint}, 45))
      segments.push_back(
          {pixel_of(start.position), pixel_of(start.position + 0.6 * direction(segments.size()))});
    return segments;
  };
  const auto any = [&](int) { return Eigen::Vector3d(random_pose(random, 1, 0).translation().normalized()); };
  const auto found = vanishing_directions(
      segments_along([&](int i) { return i % 5 == 0 ? any(i) : axes.col(i % 3); }), kMapSensor.camera);
  ASSERT_TRUE(found);
  EXPECT_GT((axes.transpose() * found->axes).cwiseAbs().colwise().maxCoeff().minCoeff(),
            std::cos(0.2 * kDegree));
  EXPECT_FALSE(vanishing_directions(segments_along(any), kMapSensor.camera));
  const Eigen::Vector3d only = axes.col(0);
  const auto parallel = vanishing_directions(segments_along([&](int) { return only; }), kMapSensor.camera);
  EXPECT_GT(std::sqrt(only.dot(parallel.value().covariance * only)), 1 * kDegree);
}

}  // namespace
}  // namespace reconstruct::test
