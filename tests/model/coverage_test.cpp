#include "model/coverage.h"

#include <numeric>

#include "support/support.h"

namespace reconstruct::test {
namespace {

/// Of a recording that shows the frames of a generated room in some order.
std::vector<int> adding_among(const std::vector<int>& order) {
  const Generated scene({.width = 96});
  const Frames frames(scene.sensor, order.size(), [&](int i, WithColour) { return scene.frame(order[i]); });
  std::vector<FramePose> poses;
  for (const int frame : order) poses.push_back({0, scene.recording.world_from_camera(frame)});
  std::vector<int> all(order.size());
  std::iota(all.begin(), all.end(), 0);
  return frames_that_add(all, poses, frames);
}

TEST(Coverage, AViewThatRepeatsIsThinnedAndNeverDropped) {
  EXPECT_EQ(adding_among(std::vector(20, 0)), (std::vector{0, 1, 2, 3, 4, 5, 9, 13, 17, 19}));
}

TEST(Coverage, ANewViewIsTakenAtOnce) {
  std::vector<int> order(8, 0);
  order.insert(order.end(), 4, 30);
  EXPECT_EQ(adding_among(order), (std::vector{0, 1, 2, 3, 4, 5, 8, 9, 10, 11}));
}

}  // namespace
}  // namespace reconstruct::test
