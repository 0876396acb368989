#include "calibration/vignette.h"

#include "support/support.h"

namespace reconstruct::test {
namespace {

TEST(Vignette, IsRecoveredUnderADriftingExposureAndNotFoundWhereThereIsNone) {
  const Generated scene({.frames = 120, .width = 160});
  std::vector<FramePose> path;
  for (int i = 0; i < scene.recording.size(); ++i) path.push_back({0, scene.recording.world_from_camera(i)});
  for (const Vignette& truth : {Vignette{}, Vignette{-0.4F, -0.3F}}) {
    const Image<float> levelling = levelling_gains(truth, scene.sensor.camera);
    const Frames frames(scene.sensor, path.size(), [&](int i, WithColour) {
      Frame frame = scene.frame(i);
      std::ranges::transform(frame.grey.pixels, levelling.pixels, frame.grey.pixels.begin(),
                             [](uint8_t grey, float gain) { return std::lround(0.8F * grey / gain); });
      return frame;
    });
    const Vignette found = fit_vignette(frames, path);
    EXPECT_EQ(found == Vignette{}, truth == Vignette{});
    EXPECT_NEAR(found[0] + found[1], truth[0] + truth[1], 0.04);
  }
}

}  // namespace
}  // namespace reconstruct::test
