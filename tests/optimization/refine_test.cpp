#include "methods/catalogue.h"
#include "optimization/frame_placement.h"
#include "optimization/keyframe_adjustment.h"
#include "optimization/path_smoothing.h"
#include "optimization/submap_pairs.h"
#include "reconstruct/reconstruction.h"
#include "sensor/lens.h"
#include "support/tracked.h"

namespace reconstruct::test {
namespace {

class Refine : public testing::Test {
 protected:
  /// The true poses, all but the first a little off.
  PoseGraph disturbed(double translation) const {
    std::mt19937 random(1);
    PoseGraph graph = room_.odometry.graph();
    for (int node = 1; node < std::ssize(graph.world_from_node); ++node)
      graph.world_from_node[node] =
          room_.true_motion(0, node) * random_pose(random, translation, translation / 2);
    return graph;
  }

  const Tracked room_{{.frames = 80, .width = 200}};
};

TEST_F(Refine, CovisibilityIsSymmetricAndTiesTheEndToTheStart) {
  const Covisibility covisible = find_covisible(disturbed(0), room_.views, 8);
  for (int node = 0; node < std::ssize(covisible); ++node) {
    for (const int other : covisible[node]) {
      EXPECT_EQ(std::count(covisible[other].begin(), covisible[other].end(), node), 1);
      EXPECT_LT(rotation_angle(room_.true_motion(node, other)), 90 * kDegree);
    }
  }
  EXPECT_GT(covisible.front().back(), covisible.size() / 2);
}

TEST_F(Refine, TheJointAdjustmentRecoversDisturbedKeyframes) {
  PoseGraph graph = disturbed(0.01);
  for (PoseEdge& edge : graph.edges) edge.information = Matrix6::Identity();  // Leaves it to the images.
  const std::vector<Pose> poses =
      adjust_keyframes(graph, find_covisible(graph, room_.views, 12), {room_.views}, {}).world_from_node;
  for (int node = 0; node < std::ssize(poses); ++node)
    EXPECT_TRUE(poses_near(poses[node], room_.true_motion(0, node), 0.003)) << node;
}

TEST_F(Refine, AnAdjustmentThatOtherPairsDislikeIsNotTaken) {
  const PoseGraph graph = disturbed(0);
  std::vector<PoseEdge> misleading = graph.edges;
  for (PoseEdge& edge : misleading) {
    edge.source_from_target.translation().x() += 0.005;
    edge.information *= 100;
  }
  const Adjustment found =
      adjust_keyframes(graph, find_covisible(graph, room_.views, 12), {room_.views}, {}, {misleading});
  EXPECT_GT(found.descent.accepted, 0);
  EXPECT_FALSE(found.helped());
  EXPECT_TRUE(poses_near(found.world_from_node.back(), graph.world_from_node.back(), 1e-6));
}

TEST_F(Refine, AnAdjustmentThatNoPairJudgesDoesNotCountAsAHelp) {
  const PoseGraph graph = disturbed(0.01);
  Covisibility neighbours(graph.world_from_node.size());
  neighbours[0] = {1};
  neighbours[1] = {0};
  const Adjustment unjudged = adjust_keyframes(graph, neighbours, {room_.views}, {});
  EXPECT_FALSE(unjudged.held_out_gain);
  EXPECT_FALSE(unjudged.helped());
  neighbours[0] = {1, 2};
  neighbours[1] = {0, 2};
  neighbours[2] = {0, 1};
  EXPECT_TRUE(adjust_keyframes(graph, neighbours, {room_.views}, {}).held_out_gain);
}

TEST_F(Refine, SubmapPairsGiveTrueEdgesAndNoneWhereTheySlid) {
  const Cache<CloudPyramid> clouds(100, [&](int i) {
    return build_cloud_pyramid(room_.places[i].surface()->cloud, room_.places[i].surface()->voxel);
  });
  const SubmapPairs submaps(room_.places, room_.odometry, disturbed(0.01), 3);
  const Edges edges = submap_aligner("rgb")(submaps, clouds, kAlwaysCompute);
  EXPECT_GT(edges.size(), submaps.pairs.size() / 2);
  for (const PoseEdge& edge : edges)
    EXPECT_TRUE(poses_near(edge.source_from_target, room_.true_motion(edge.source, edge.target), 0.012));

  Registration result{
      .target_from_source = submaps.target_from_source(0), .inlier_share = 1, .converged = true};
  EXPECT_EQ(submaps.edge_of(0, result).size(), 1);
  result.target_from_source.translation().x() += 0.2;
  EXPECT_EQ(submaps.edge_of(0, result).size(), 0);
}

TEST(KeyframePhotographs, HoldAPathAlongAWallBetterThanTheirShrunkenCopies) {
  const SyntheticRecording take({.scene = "wall", .frames = 30, .width = 384});
  const SyntheticRecording small({.scene = "wall", .frames = 30, .camera = resized(take.camera(), 64, 48)});
  std::vector<RecordedFrame> frames = frames_of(small);
  for (int i = 0; i < take.size(); ++i) frames[i].colour = take.images(i).colour;
  Recording recording = recording_of(small.rig(), frames);
  const auto error = [&] {
    const Pose last = to_pose(reconstruct(recording).poses.back().world_from_camera);
    return (last * Eigen::Vector3d(0, 0, 1.5) - take.world_from_camera(29) * Eigen::Vector3d(0, 0, 1.5))
        .norm();
  };
  const double with_photographs = error();
  recording.repeatable = false;
  EXPECT_LT(with_photographs, 0.8 * error());
}

TEST(PathSmoothing, RemovesJitterOnlyAsFarAsTheImagesAllow) {
  constexpr int kCount = 200;
  const Frames frames({}, kCount);
  std::vector<TrackedFrame> tracked(
      kCount, {TrackingStatus::kTracked, 0, Pose::Identity(), 1e8 * Matrix6::Identity()});
  tracked.front() = {TrackingStatus::kStart};
  const auto truth = [](int frame) {
    return Pose(Eigen::Translation3d(0.3 * std::sin(0.05 * frame), 0.002 * frame, 0));
  };
  const auto error_with = [&](double max_inflation) {
    std::mt19937 random(1);
    std::vector<FramePose> poses(kCount);
    for (int i = 0; i < kCount; ++i) poses[i] = {0, truth(i) * random_pose(random, 0.002, 0)};
    smooth_path(frames, Odometry(tracked), max_inflation, poses);
    double sum = 0;
    for (int i = 0; i < kCount; ++i)
      sum += (poses[i].world_from_camera.translation() - truth(i).translation()).squaredNorm();
    return std::sqrt(sum / kCount);
  };
  EXPECT_LT(error_with(1000), 0.001);
  EXPECT_NEAR(error_with(1), 0.002,
              0.0001);  // The images are sure of these positions, so the path does jerk.
}

TEST(PlaceFrames, MendsTheOffsetsThatTrackingLeft) {
  const Tracked wall({.scene = "wall", .frames = 40, .width = 200});
  std::vector<TrackedFrame> tracked = wall.odometry.frames();
  ASSERT_FALSE(wall.odometry.is_keyframe(1));
  tracked[1].reference_from_frame.translation().z() += 0.01;
  const Odometry odometry(tracked);
  const auto placed_with = [&](int references) {
    return place_frames(odometry, odometry.graph(), Covisibility(odometry.keyframes().size()), wall.views,
                        wall.frames, references, {})[1]
        .world_from_camera;
  };
  EXPECT_FALSE(poses_near(placed_with(0), wall.scene.target_from_source(0, 1), 0.008));
  EXPECT_TRUE(poses_near(placed_with(3), wall.scene.target_from_source(0, 1), 0.002));
}

TEST(Placement, AFrameWithoutColourStartsBetweenPhotographsInEitherUnitOfTime) {
  const Generated scene({.scene = "wall", .width = 64});
  std::vector<TrackedFrame> tracked{{TrackingStatus::kStart}};
  for (const double x : {0.5, 0.1, 0.3})  // The first of these has slid.
    tracked.push_back({TrackingStatus::kTracked, 0, Pose(Eigen::Translation3d(x, 0, 0))});
  const Odometry odometry(tracked);
  const auto placed_with = [&](std::vector<double> stamps) {
    Frames frames(scene.sensor, 4);
    frames.timeline = Timeline(std::move(stamps));
    frames.info[1].has_colour = false;
    const ViewCache views(1, [&](int) { return View(build_pyramid(scene.frame(0), scene.sensor), 100); });
    return place_frames(odometry, odometry.graph(), Covisibility(1), views, frames, 0, {})[1]
        .world_from_camera(0, 3);
  };
  EXPECT_NEAR(placed_with({0.5, 0.6, 0.7, 0.8}), 0.05, 1e-9);
  EXPECT_NEAR(placed_with({0, 1, 2, 3}), 0.05, 1e-9);
  EXPECT_NEAR(placed_with({0.5, 1.5, 2.5, 3.5}), 0.5, 1e-9);  // Two seconds say nothing of the way between.
}

}  // namespace
}  // namespace reconstruct::test
