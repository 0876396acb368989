#include "loops/find_loops.h"
#include "optimization/line_process.h"
#include "support/tracked.h"
#include "tools/eval/loop_error.h"

namespace reconstruct::test {
namespace {

class Loops : public testing::Test {
 protected:
  std::vector<Loop> accepted_with(LoopSetup setup) const {
    setup.solve = [](PoseGraph graph) { return optimize_graph(std::move(graph), 0.05); };
    std::vector<Loop> loops = find_loops(room_.places, room_.odometry, room_.views, room_.frames, setup);
    std::erase_if(loops, [](const Loop& loop) { return !loop.accepted(); });
    return loops;
  }

  void expect_closes_the_path(const std::vector<Loop>& loops) const {
    EXPECT_TRUE(std::any_of(loops.begin(), loops.end(), [&](const Loop& loop) {
      return loop.target - loop.source > std::ssize(room_.places) / 2;
    }));
    for (const Loop& loop : loops)
      EXPECT_TRUE(poses_near(loop.edge.source_from_target,
                             room_.true_motion(loop.edge.source, loop.edge.target), 0.02));
  }

  const Tracked room_{{.frames = 100, .width = 200}};
};

TEST_F(Loops, AreFoundByOverlapAloneAndByLooksAlone) {
  expect_closes_the_path(accepted_with({}));
  LoopSetup by_looks{.features = {kSiftFeatures}};
  by_looks.options.overlap_candidates.assign(0);
  const std::vector<Loop> loops = accepted_with(by_looks);
  expect_closes_the_path(loops);
  for (const Loop& loop : loops) EXPECT_EQ(loop.guess, "sift");
}

TEST_F(Loops, PlacesThatShareNothingAreNeverAccepted) {
  const AlignmentOptions alignment;
  const LoopVerifier verifier(room_.places, room_.odometry, room_.views, room_.frames, alignment, 0.3);
  std::mt19937 random(1);
  for (int trial = 0; trial < 10; ++trial) {
    const int opposite = room_.places.size() / 2 - trial % 2;
    EXPECT_FALSE(verifier.verify(0, opposite, random_pose(random, 0.2, 0.2), Evidence::kFeatures).accepted());
  }
}

TEST_F(Loops, TheDriftBudgetGrowsAlongThePath) {
  const DriftBudget budget(room_.odometry, room_.frames);
  const int last = room_.odometry.keyframes().size() - 1;
  const Pose off(Eigen::Translation3d(0.5, 0, 0));
  EXPECT_FALSE(budget.allows({0, 2, room_.true_motion(0, 2) * off}));
  EXPECT_TRUE(budget.allows({0, last, room_.true_motion(0, last) * off}));
}

TEST_F(Loops, TheDriftBudgetBoundsTheJumpAtABreak) {
  std::vector<TrackedFrame> tracked = room_.odometry.frames();
  tracked[room_.odometry.keyframes()[5]] = {TrackingStatus::kStart};
  const Odometry broken(tracked);
  ASSERT_EQ(broken.segment_count(), 2);
  const DriftBudget budget(broken, room_.frames);
  const Pose motion = room_.scene.target_from_source(broken.keyframes()[1], broken.keyframes()[7]);
  EXPECT_TRUE(budget.allows({1, 7, motion}));
  EXPECT_FALSE(budget.allows({1, 7, Eigen::Translation3d(10, 0, 0) * motion}));
}

TEST_F(Loops, TheScoreFailsAWrongPoseAndAnEmptyList) {
  std::vector<double> times;
  Trajectory reference;
  for (int i = 0; i < room_.frames.count(); ++i)
    reference.push_back({times.emplace_back(i), room_.scene.recording.world_from_camera(i)});
  const auto score = [&](const std::vector<Loop>& loops) {
    return score_loops(loops, room_.places, room_.odometry, times, reference);
  };
  std::vector<Loop> loops = accepted_with({});
  EXPECT_EQ(score(loops).precision(), 1);
  loops.at(0).edge.source_from_target.translation().x() += 0.15;
  EXPECT_EQ(score(loops).precision(), 1);
  EXPECT_EQ(score(loops).imprecise, 1);
  loops.at(0).edge.source_from_target.translation().x() += 1;
  EXPECT_EQ(score(loops).correct, loops.size() - 1);
  EXPECT_EQ(score(loops).imprecise, 0);
  EXPECT_EQ(score({}).precision(), 0);
  EXPECT_EQ(score({}).recall(), 0);
}

}  // namespace
}  // namespace reconstruct::test
