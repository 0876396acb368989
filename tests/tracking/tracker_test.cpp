#include <fmt/core.h>

#include <opencv2/imgproc.hpp>

#include "core/opencv_view.h"
#include "methods/catalogue.h"
#include "support/support.h"
#include "tracking/tracker.h"

namespace reconstruct::test {
namespace {

std::vector<int> range(int first, int end, int step = 1) {
  std::vector<int> values;
  for (int i = first; i < end; i += step) values.push_back(i);
  return values;
}

using Damage = std::function<void(int position, Frame& frame)>;

Odometry track(const Generated& scene, const std::vector<int>& order, const Damage& damage = {},
               const TrackerSetup& setup = {}) {
  const auto load = [&](int position, WithColour) {
    Frame frame = scene.frame(order[position]);
    if (damage) damage(position, frame);
    return frame;
  };
  return track_frames({scene.sensor, static_cast<int>(order.size()), load}, setup);
}

int count(const Odometry& odometry, TrackingStatus status) {
  return std::count_if(odometry.frames().begin(), odometry.frames().end(),
                       [&](const TrackedFrame& frame) { return frame.status == status; });
}

void expect_follows(const Generated& scene, const std::vector<int>& order, double tolerance,
                    const Damage& damage = {}, const TrackerSetup& setup = {}) {
  const Odometry odometry = track(scene, order, damage, setup);
  ASSERT_EQ(count(odometry, TrackingStatus::kTracked), order.size() - 1);
  EXPECT_TRUE(poses_near(odometry.frame_poses(odometry.graph()).back().world_from_camera,
                         scene.target_from_source(order.front(), order.back()), tolerance));
}

TEST(Align, RecoversAnExactPairToAFractionOfAMillimetre) {
  const Generated scene({.width = 320, .noise = 0});
  const Alignment found = align(scene.view(0), scene.view(3).pyramid, Pose::Identity(), {});
  EXPECT_TRUE(found.converged && found.constrained());
  EXPECT_GT(found.fit.agreement, 0.98);
  EXPECT_TRUE(poses_near(found.world_from_target, scene.target_from_source(0, 3), 3e-4));
}

TEST(Tracker, FollowsAcrossChunksWithKeyframesOrFrameToFrame) {
  const Generated scene({.width = 160});
  expect_follows(scene, range(0, 110), 0.02);
  TrackerSetup frame_to_frame;
  frame_to_frame.options.reference.assign("previous");
  expect_follows(scene, range(0, 30), 0.02, {}, frame_to_frame);
  EXPECT_EQ(track(scene, range(0, 5), {}, frame_to_frame).keyframes().size(), 5);
}

TEST(Tracker, HoldsAtSevenDegreesAFrameWithBlurAndExposureJumps) {
  expect_follows(Generated({.width = 320}), range(0, 100, 5), 0.03, [](int position, Frame& frame) {
    cv::blur(as_mat(frame.grey), as_mat(frame.grey), {1 + 4 * (position % 3), 1});
    as_mat(frame.grey).convertTo(as_mat(frame.grey), CV_8U, position % 2 == 0 ? 1 : 0.6);
  });
}

TEST(Tracker, HoldsWithHalfOfTheDepthMissing) {
  expect_follows(Generated({.width = 320}), range(0, 40, 2), 0.02, [](int position, Frame& frame) {
    for (int i = 0; i < 320 * 240; ++i) {
      if ((i % 320 / 12 + i / 320 / 12 + position) % 2 == 0) frame.inverse_depth.row(i / 320)[i % 320] = 0;
    }
  });
}

TEST(Tracker, BridgesGapsAndRepeatedFrames) {
  expect_follows(Generated({.width = 320}), {0, 1, 2, 2, 2, 3, 22, 23, 23, 8, 9}, 0.01);
}

TEST(Tracker, FollowsATexturedFlatWall) {
  expect_follows(Generated({.scene = "wall", .frames = 60, .width = 320}), range(0, 40), 0.01);
}

TEST(Tracker, TheOtherMethodsFollowARoomAndATexturedFlatWall) {
  for (const char* name : {"room", "wall"}) {
    const Generated scene({.scene = name, .width = 320});
    for (const auto& [method, solver] :
         {std::pair("cvo", "umeyama"), {"sparse", "umeyama"}, {"sparse", "rotation_first"}}) {
      SCOPED_TRACE(fmt::format("{} {} {}", name, method, solver));
      MethodOptions chosen;
      chosen.odometry.assign(method);
      chosen.sparse_solver.assign(solver);
      expect_follows(scene, range(0, 40, 2), 0.025, {}, {.method = chosen.odometry_method({})});
    }
  }
}

TEST(Tracker, ReportsABlankWallAsUnconstrained) {
  EXPECT_EQ(count(track(Generated({.scene = "blank-wall", .frames = 60, .width = 320}), range(0, 20)),
                  TrackingStatus::kUnconstrained),
            19);
}

TEST(Tracker, LosesAStrayFrameAloneAndStartsASegmentAfterAJump) {
  const Generated scene({.width = 320});
  const Odometry odometry = track(scene, {0, 1, 2, 130, 3, 4, 130, 131, 132});
  EXPECT_EQ(odometry.frames()[3].status, TrackingStatus::kLost);
  EXPECT_EQ(odometry.frames()[6].status, TrackingStatus::kStart);
  std::vector<int> components;
  for (const FramePose& pose : odometry.frame_poses(odometry.graph())) components.push_back(pose.component);
  EXPECT_EQ(components, (std::vector{0, 0, 0, FramePose::kUnposed, 0, 0, 1, 1, 1}));
}

TEST(Tracker, OnAFlatWallThePathHangsOnTheFramesWithAPhotograph) {
  const Generated scene({.scene = "wall", .width = 160});
  Frames frames{scene.sensor, 106};
  for (FrameInfo& info : frames.info) info.has_colour = info.position % 3 == 0;
  frames.load = [&](int position, WithColour) {
    return frames.has_colour(position) ? scene.frame(position) : without_colour(scene.frame(position));
  };
  const Odometry odometry = track_frames(frames, {});
  EXPECT_EQ(count(odometry, TrackingStatus::kLost), 0);
  for (const int keyframe : odometry.keyframes()) EXPECT_EQ(keyframe % 3, 0);
  EXPECT_TRUE(poses_near(odometry.frame_poses(odometry.graph()).back().world_from_camera,
                         scene.target_from_source(0, 105), 0.02));
}

TEST(Tracker, AnUnusableFrameOnTheBoundaryOfTwoChunksDoesNotSplitTheRecording) {
  const Generated scene({.width = 160});
  for (const std::vector<int>& unusable : {std::vector{100}, {99, 100}, {100, 101}}) {
    const Odometry odometry = track(scene, range(0, 106), [&](int position, Frame& frame) {
      if (std::count(unusable.begin(), unusable.end(), position) > 0)
        cv::RNG(position).fill(as_mat(frame.inverse_depth), cv::RNG::UNIFORM, 1, 9);
    });
    EXPECT_EQ(odometry.segment_count(), 1);
    EXPECT_EQ(count(odometry, TrackingStatus::kLost), unusable.size());
    EXPECT_TRUE(poses_near(odometry.frame_poses(odometry.graph()).back().world_from_camera,
                           scene.target_from_source(0, 105), 0.02));
  }
}

TEST(LaterPass, TracksOnlyTheChunksInDoubt) {
  const Generated scene({.frames = 230, .width = 64});
  std::atomic<int> loads = 0;
  const Frames frames(scene.sensor, 230, [&](int i, WithColour) {
    ++loads;
    return scene.frame(i);
  });
  const Odometry first = track_frames(frames, {});
  const std::vector<FramePose> path = first.frame_poses(first.graph());
  loads = 0;
  const Odometry second = track_frames(frames, {.earlier = {path, first.frames(), {210}}});
  EXPECT_EQ(loads, 30);
  EXPECT_EQ(second.keyframes(), first.keyframes());
  EXPECT_TRUE(poses_near(second.frame_poses(second.graph()).back().world_from_camera,
                         path.back().world_from_camera, 0.005));
}

TEST(LaterPass, StartsFromTheEarlierPathWhereNoOtherGuessIsNear) {
  const Generated scene({.frames = 120, .width = 160});
  const Frames frames(scene.sensor, 2, [&](int i, WithColour) { return scene.frame(11 * i); });
  TrackerSetup setup{.method = dense_odometry(false)};
  ASSERT_EQ(track_frames(frames, setup).frames()[1].status, TrackingStatus::kLost);
  setup.earlier.path = {{0}, {0, scene.target_from_source(0, 11)}};
  EXPECT_TRUE(poses_near(track_frames(frames, setup).frames()[1].reference_from_frame,
                         scene.target_from_source(0, 11), 0.01));
}

}  // namespace
}  // namespace reconstruct::test
