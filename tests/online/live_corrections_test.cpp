#include <fmt/core.h>

#include <atomic>
#include <thread>

#include "core/parallel.h"
#include "online/online_map.h"
#include "pipeline/frames/keyframe_store.h"
#include "reconstruct/mapper.h"
#include "support/support.h"

namespace reconstruct::test {
namespace {

struct LiveTake {
  LiveTake(const SynthOptions& options, int count)
      : take(options), frames(parallel_map(count, [&](size_t i) { return take.frame(i); })) {}

  /// The largest distance of a returned pose from the truth, once there are frames to show what moves.
  double worst_error(const std::map<std::string, std::string>& given) const {
    constexpr int kSettled = 8;
    Options options;
    for (const auto& [key, value] : given) options.set(key, value);
    Mapper mapper(take.rig(), options, {}, {.threads = 1});
    Pose truth_from_live = Pose::Identity();
    double worst = 0;
    for (int i = 0; i < std::ssize(frames); ++i) {
      const std::optional<LivePose> found = mapper.add(frames[i]);
      if (!found) return INFINITY;
      const Pose pose = to_pose(found->world_from_camera);
      if (i <= kSettled) truth_from_live = take.world_from_camera(i) * pose.inverse();
      worst = std::max(worst, displacement(take.world_from_camera(i).inverse() * truth_from_live * pose, 1));
    }
    return worst;
  }

  SyntheticRecording take;
  std::vector<RecordedFrame> frames;
};

TEST(LiveCorrections, AWalkerDoesNotDragThePath) {
  const LiveTake live({.frames = 120, .width = 160, .faults = {.walkers = 1}}, 120);
  const double masked = live.worst_error({});
  EXPECT_LT(masked, 0.03);
  EXPECT_GT(live.worst_error({{"calibration.movers", "false"}}), 3 * masked);
}

TEST(LiveCorrections, ACameraFileStraightensTheLens) {
  constexpr double kRadial = 0.15;
  const LiveTake live({.frames = 120, .width = 160, .faults = {.radial = kRadial}}, 50);
  const Camera camera = live.take.rig().depth;
  const TempFolder folder;
  const fs::path file = folder.write(
      "camera.json",
      fmt::format(R"({{"format": 1, "width": {}, "height": {}, "fx": {}, "fy": {}, "cx": {},
                                     "cy": {}, "k1": {}, "colour_lag": 0}})",
                  camera.width, camera.height, camera.fx, camera.fy, camera.cx, camera.cy, kRadial));
  EXPECT_LT(live.worst_error({{"calibration.camera", file.string()}}), live.worst_error({}) / 2);
  folder.write("camera.json", "{}");
  EXPECT_TRUE(rejects([&] { live.worst_error({{"calibration.camera", file.string()}}); }, "camera.json"));
}

TEST(LiveBudget, AMapThatOutgrowsItsMemoryIsThinnedAndStillWhole) {
  const LiveTake live({.frames = 100, .width = 160}, 60);
  const auto map_in = [&](double memory) {
    Mapper mapper(live.take.rig(), {}, {}, {1, memory});
    for (const RecordedFrame& frame : live.frames) mapper.add(frame);
    mapper.finish();
    return std::pair(IndexedCloud(to_cloud(mapper.surfels()), 0.1), mapper.surfels().size());
  };
  const auto [whole, all] = map_in(0);
  const auto [thin, few] = map_in(0.004);
  EXPECT_LT(few * sizeof(Surfel), 1e6);
  EXPECT_GT(all, 3 * few);
  const Points& kept = thin.cloud.points;
  const double covered = std::ranges::count_if(whole.cloud.points, [&kept](const Eigen::Vector3f& point) {
    return std::ranges::any_of(kept,
                               [&](const Eigen::Vector3f& other) { return (other - point).norm() < 0.15; });
  });
  EXPECT_GT(covered / whole.cloud.points.size(), 0.95);
}

TEST(LiveBudget, KeyframesComeBackFromTheFileAsFromMemory) {
  const Generated room({.frames = 20, .width = 160});
  const auto [spilling, roomy] = std::pair(keyframe_store(8, 0), keyframe_store(8, 1 << 24));
  const auto stored = map_in_turn(3, [&, pack = spilling](size_t i) { return pack(room.frame(i)); });
  for (const int i : {2, 0, 1}) {
    const Frame expected = roomy(room.frame(i))();
    EXPECT_EQ(stored[i]().colour.pixels, expected.colour.pixels);
    EXPECT_TRUE(planes_near(stored[i]().inverse_depth, expected.inverse_depth));
  }
}

TEST(LiveBudget, WorkersShareTheThreadsThatTheCallerLeaves) {
  std::thread::id doer;
  Worker(ThreadBudget(1)).post([&] { doer = std::this_thread::get_id(); });
  EXPECT_EQ(doer, std::this_thread::get_id());

  std::atomic<int> busy = 0;
  std::atomic<int> crowded = 0;
  const ThreadBudget two(2);
  std::array workers{Worker(two), Worker(two)};
  for (int i = 0; i < 40; ++i) {
    workers[i % 2].post([&] {
      crowded += ++busy - 1;
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
      --busy;
    });
  }
  for (const Worker& worker : workers) worker.wait();
  EXPECT_EQ(crowded, 0);
}

}  // namespace
}  // namespace reconstruct::test
