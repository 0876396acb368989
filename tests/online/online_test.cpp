#include <atomic>
#include <future>

#include "core/parallel.h"
#include "core/point_index.h"
#include "core/statistics.h"
#include "online/online_map.h"
#include "reconstruct/mapper.h"
#include "support/support.h"

namespace reconstruct::test {
namespace {

Options in_lock_step() {
  Options options;
  options.set("online.lock_step", "true");
  return options;
}

std::vector<RecordedFrame> all_frames(const SyntheticRecording& take) {
  return parallel_map(take.size(), [&](size_t i) { return take.frame(i); });
}

/// Of each surfel from the true surface, along that surface's normal.
std::vector<double> heights_above(const Cloud& truth, const Points& points) {
  const PointIndex index(truth.points);
  std::vector<double> heights;
  for (const Eigen::Vector3f& point : points) {
    const int nearest = index.nearest(point, 1).front().index;
    heights.push_back(std::abs((point - truth.points[nearest]).dot(truth.normals[nearest])));
  }
  return heights;
}

TEST(Online, FollowsARoomAndGivesTheSamePosesWithoutTheLaterFrames) {
  const SyntheticRecording take({.frames = 100, .width = 160});
  const std::vector<RecordedFrame> frames = all_frames(take);
  Mapper whole(take.rig(), in_lock_step());
  Mapper half(take.rig(), in_lock_step());
  for (int i = 0; i < take.size(); ++i) {
    const LivePose pose = whole.add(frames[i]).value();
    EXPECT_TRUE(poses_near(to_pose(pose.world_from_camera), take.world_from_camera(i), 0.02)) << i;
    if (i >= 50) continue;
    EXPECT_EQ(half.add(frames[i]).value().world_from_camera, pose.world_from_camera);
  }
  EXPECT_GT(whole.surfels().size(), 1.3 * half.surfels().size());
  EXPECT_EQ(whole.poses().size(), frames.size());
}

/// The tracker is made to overstate every turn, and to sink.
TEST(Online, ALoopLeavesOneWallWhereDriftMadeTwo) {
  const Generated room({.frames = 120, .width = 160});
  const Cloud truth = room.recording.true_surface();
  const std::vector<Frame> frames = parallel_map(120, [&](size_t i) { return room.frame(i); });
  const auto map_with = [&](bool loops) {
    OnlineSetup setup{.sensor = room.sensor, .loop_tolerance = 0.03, .pack = [](const Frame& frame) {
                        return [frame] { return frame; };
                      }};
    setup.options.lock_step.assign(true);
    setup.options.loops.assign(loops);
    setup.tracker.method.locate = [](const TrackingProblem& problem) {
      std::optional<Alignment> found = dense_odometry().locate(problem);
      const double turn = rotation_angle(found->world_from_target);
      found->world_from_target =
          found->world_from_target * exp_se3(turn * (Vector6() << 0, 0.005, 0, 0, 0.012, 0).finished());
      return found;
    };
    OnlineMap map(setup);
    for (int i = 0; i < std::ssize(frames); ++i)
      map.add({frames[i], SyntheticRecording::time(i), room.sensor.scene_depth});
    map.settle();
    return heights_above(truth, to_cloud(map.surfels(0)).points);
  };
  const std::vector<double> drifted = map_with(false);
  const std::vector<double> deformed = map_with(true);
  const auto second_wall = [](const std::vector<double>& heights) {
    return share(std::ranges::count_if(heights, [](double height) { return height > 0.04; }), heights.size());
  };
  std::printf("mean error %.4f, then %.4f; off the wall %.4f, then %.4f\n", mean(drifted), mean(deformed),
              second_wall(drifted), second_wall(deformed));
  EXPECT_LT(mean(deformed), mean(drifted) / 2);
  EXPECT_GT(second_wall(drifted), 0.1);
  EXPECT_LT(second_wall(deformed), 0.01);
  EXPECT_GT(deformed.size(), 0.7 * drifted.size());
}

TEST(Online, FernsRecoverFromLoss) {
  const SyntheticRecording take({.frames = 100, .width = 160});
  const std::vector<RecordedFrame> frames = all_frames(take);
  Mapper mapper(take.rig(), in_lock_step());
  double time = 0;
  const auto add = [&](RecordedFrame frame) {
    frame.time = time += 1.0 / 30;
    return mapper.add(std::move(frame));
  };
  for (int i = 0; i < 50; ++i) add(frames[i]);
  EXPECT_FALSE(add({.depth = {160, 120}}));  // A hand over the lens.
  EXPECT_FALSE(add(frames[12]));
  EXPECT_EQ(add(frames[13]).value().segment, 1);
  for (int i = 14; i < 20; ++i) add(frames[i]);
  const LivePose found = add(frames[20]).value();
  EXPECT_EQ(found.segment, 0);
  EXPECT_TRUE(poses_near(to_pose(found.world_from_camera), take.world_from_camera(20), 0.02));
  mapper.finish();
  EXPECT_LT(quantile(heights_above(take.true_surface(), to_cloud(mapper.surfels()).points), 0.99), 0.04);
}

TEST(Online, TrackingGoesOnWhileTheLoopWorkerIsStuck) {
  const Generated room({.frames = 100, .width = 160});
  std::promise<void> release;
  const FramePacker pack = [gate = release.get_future().share()](const Frame& frame) {
    return [gate, frame] { return gate.get(), frame; };
  };
  OnlineMap map({.sensor = room.sensor, .loop_tolerance = 0.03, .pack = pack});
  for (int i = 0; i < 30; ++i) {
    const FramePose pose = map.add({room.frame(i), SyntheticRecording::time(i), room.sensor.scene_depth});
    EXPECT_TRUE(poses_near(pose.world_from_camera, room.recording.world_from_camera(i), 0.02));
  }
  EXPECT_EQ(std::ranges::count(map.graph().edges, true, &PoseEdge::is_loop), 0);
  release.set_value();
  map.settle();
  EXPECT_GT(std::ranges::count(map.graph().edges, true, &PoseEdge::is_loop), 0);
}

TEST(Online, TheModelCanBeReadWhileItGrows) {
  const SyntheticRecording take({.frames = 60, .width = 160});
  Mapper mapper(take.rig());
  std::atomic<bool> is_done = false;
  auto reader = std::async(std::launch::async, [&] {
    size_t most = 0;
    for (bool is_last = false; !is_last;) {
      is_last = is_done;
      most = std::max(most, std::min(mapper.poses().size(), mapper.surfels().size()));
    }
    return most;
  });
  for (int i = 0; i < 30; ++i) EXPECT_TRUE(mapper.add(take.frame(i)));
  mapper.finish();
  is_done = true;
  EXPECT_EQ(reader.get(), 30);
}

TEST(Online, AFaultyFrameIsRefusedAndTheNextIsTaken) {
  const SyntheticRecording take({.frames = 100, .width = 160});
  Mapper mapper(take.rig());
  mapper.add(take.frame(1));
  EXPECT_TRUE(rejects([&] { mapper.add(take.frame(0)); }, "times must ascend"));
  EXPECT_TRUE(rejects([&] { mapper.add({.time = 9, .depth = {80, 60}}); }, "frame 2: is 80x60"));
  EXPECT_TRUE(mapper.add(take.frame(2)));
  mapper.finish();
  EXPECT_EQ(mapper.poses().back().frame, 3);
  EXPECT_TRUE(rejects([&] { mapper.add(take.frame(3)); }, "has finished"));
}

TEST(Online, TakesAStereoCamera) {
  const SyntheticRecording take({.frames = 100, .width = 320, .stereo = 0.12});
  Mapper mapper(take.rig(), in_lock_step());
  for (int i = 0; i < 5; ++i) mapper.add(take.frame(i));
  EXPECT_NEAR(rotation_angle(to_pose(mapper.add(take.frame(5)).value().world_from_camera)),
              rotation_angle(take.world_from_camera(5)), 0.01);
}

TEST(Deformation, MovesASurfelByTheMeanOfItsWitnesses) {
  const Pose turned(Eigen::AngleAxisd(std::numbers::pi, Eigen::Vector3d::UnitZ()));
  const auto also = [&](double angle, double rise) {
    return turned * exp_se3((Vector6() << 0, 0, rise, 0, 0, angle).finished());
  };
  Deformation deformation(std::vector(3, Pose::Identity()), {also(0.1, 0.2), also(-0.1, 0.4), also(1, 9)});
  kernels::Surfel surfel{{1, 0, 0}, {0, 1, 0}};
  deformation.apply({1, 0, -1}, surfel);
  EXPECT_LT((to_cloud(Surfels{surfel}).points[0] - Eigen::Vector3f(-1, 0, 0.3)).norm(), 1e-6);
  EXPECT_NEAR(surfel.normal.y, -1, 1e-6);
}

TEST(Ferns, TellViewsApartInAnyLight) {
  const Generated room({.frames = 200, .width = 160});
  const FernCode code = fern_code(room.frame(0), 2);
  Frame darker = room.frame(1);
  for (Rgb& pixel : darker.colour.pixels)
    pixel = {static_cast<uint8_t>(pixel[0] / 2), static_cast<uint8_t>(pixel[1] / 2),
             static_cast<uint8_t>(pixel[2] / 2)};
  for (const int other : {30, 70, 120})
    EXPECT_LT(2 * dissimilarity(code, fern_code(darker, 2)),
              dissimilarity(code, fern_code(room.frame(other), 2)));
}

TEST(Worker, PassesAFailureOn) {
  Worker worker;
  worker.post([] { throw InputError("no room"); });
  EXPECT_TRUE(rejects([&] { worker.wait(); }, "no room"));
  EXPECT_TRUE(rejects([&] { worker.post([] {}); }, "no room"));
}

}  // namespace
}  // namespace reconstruct::test
