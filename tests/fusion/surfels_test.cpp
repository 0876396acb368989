#include "fusion/submap.h"
#include "fusion/surfel_model.h"
#include "support/support.h"
#include "tools/eval/surface_error.h"

namespace reconstruct::test {
namespace {

TEST(SurfelMap, MergesRepeatedViewsAndAveragesTheirNoise) {
  const Generated scene({.scene = "wall", .width = 160});
  const auto fused = [&](int frames) {
    SurfelMap map;
    for (int i = 0; i < frames; ++i) map.fuse(scene.posed(i));
    return to_cloud(map.take());
  };
  const Cloud truth = scene.recording.true_surface();
  const Cloud one = fused(1);
  const Cloud many = fused(16);
  EXPECT_LT(many.points.size(), 1.5 * one.points.size());
  EXPECT_LT(surface_error(truth, many, 0.01).accuracy, 0.6 * surface_error(truth, one, 0.01).accuracy);
}

TEST(SurfelMap, RemovesWhatLaterFramesSeeThrough) {
  const Generated scene({.scene = "wall", .width = 160});
  PosedFrame with_intruder = scene.posed(0);
  for (int y = 40; y < 80; ++y) std::fill_n(with_intruder.depth.inverse_depth.row(y) + 40, 40, 2.0F);
  const auto intruding_after = [&](int frames) {
    SurfelMap map;
    map.fuse(with_intruder);
    for (int i = 1; i <= frames; ++i) map.fuse(scene.posed(i));
    const Surfels surfels = map.take();
    return std::count_if(surfels.begin(), surfels.end(),
                         [](const kernels::Surfel& surfel) { return surfel.position.z < 1; });
  };
  EXPECT_GT(intruding_after(0), 1000);
  EXPECT_EQ(intruding_after(3), 0);
}

TEST(SurfelModel, StoresASurfaceOnceThoughItIsVisitedTwice) {
  const Generated scene({.width = 160});
  const auto fused = [&](const std::vector<int>& visits) {
    SurfelModel model(scene.sensor);
    for (const int first : visits) {
      std::vector<PosedFrame> batch;
      for (int i = 0; i < 10; ++i) batch.push_back(scene.posed(first + i));
      model.fuse(batch);
    }
    return model.take().surfels.size();
  };
  const size_t once = fused({0, 130});
  EXPECT_GT(once, 20000);
  EXPECT_LT(fused({0, 130, 0, 130}), 1.25 * once);
}

std::vector<Submap> submaps_of(int frames, const Vector6& step, int break_at = -1) {
  std::vector<TrackedFrame> tracked{{.status = TrackingStatus::kStart}};
  for (int i = 1; i < frames; ++i)
    tracked.push_back(
        {i == break_at ? TrackingStatus::kStart : TrackingStatus::kTracked, i - 1, exp_se3(step)});
  return partition_into_submaps(Odometry(tracked),
                                Frames({{320, 240, 260, 260, 160, 120}, 0.0015F, 2}, tracked.size()), {});
}

TEST(Submaps, EndOnFrameCountTravelOverlapAndBreaks) {
  EXPECT_EQ(submaps_of(120, Vector6::Zero())[1].frames.front(), 50);
  EXPECT_EQ(submaps_of(120, -0.11 * Vector6::Unit(2))[1].frames.front(), 11);
  EXPECT_NEAR(submaps_of(120, 5 * kDegree * Vector6::Unit(4))[1].frames.front(), 10, 1);
  EXPECT_EQ(submaps_of(120, Vector6::Zero(), 7)[1].frames.front(), 7);
}

}  // namespace
}  // namespace reconstruct::test
