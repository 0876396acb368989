#include "check/frame_fit.h"

#include "support/support.h"

namespace reconstruct::test {
namespace {

/// A wall at 2 m, and a model that also has a disc at 20 cm. Behind that, only one pixel in `spacing` along
/// each side has depth.
double share_in_front(int spacing) {
  const Sensor sensor{{80, 60, 70, 70, 39.5, 29.5}, {}, 2};
  const Frames frames(sensor, 1, [spacing](int, WithColour) {
    Frame frame{Plane(80, 60)};
    for (int y = 0; y < 60; ++y) {
      for (int x = 0; x < 80; ++x)
        frame.inverse_depth.row(y)[x] = x < 40 || (x % spacing == 0 && y % spacing == 0) ? 0.5F : 0;
    }
    return frame;
  });
  const Mesh model = splatted({{{0, 0, 2}, {0, 0, -1}, {}, 3}, {{0.07F, 0, 0.2F}, {0, 0, -1}, {}, 0.03F}});
  const std::vector<FramePose> poses{{0}};
  return fit_frames({frames, {}, poses, model}, {}).at(0).model.in_front;
}

TEST(FrameFit, ANearSurfaceIsFalseWhereTheFrameSawThroughItButNotWhereItHasOnlySpecks) {
  EXPECT_GT(share_in_front(1), 0.05);
  EXPECT_EQ(share_in_front(2), 0);
}

}  // namespace
}  // namespace reconstruct::test
