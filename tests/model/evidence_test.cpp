#include "calibration/depth_symptoms.h"
#include "support/staged.h"
#include "support/support.h"

namespace reconstruct::test {
namespace {

class Evidence : public testing::Test, protected Staged {
 protected:
  Evidence() {
    scene.boxes = {{{0, 0, -0.05F}, {8, 8, 0.1F}, {1, 1, 1}}, {{3.05F, 0, 1}, {0.1F, 8, 2}, {1, 1, 1}}};
  }
};

TEST_F(Evidence, ABoardThatIsThinnerThanAVoxelKeepsItsThickness) {
  scene.boxes.push_back({{0, 0, 0.5F}, {0.01F, 0.8F, 1}, {1, 1, 1}});
  for (int step = 0; step < 24; ++step) {
    const double angle = 15 * kDegree * step;
    record(looking({-1.3 * std::cos(angle), -1.3 * std::sin(angle), 0.9}, angle, -0.3));
  }
  const Mesh mesh = model().mesh;
  for (const float side : {-0.005F, 0.005F})
    EXPECT_NEAR(area_within(mesh, box_about({side, 0, 0.5F}, {0.006F, 0.6F, 0.6F})), 0.36, 0.04);
}

TEST_F(Evidence, NoFinTrailsBehindAnOutline) {
  scene.boxes.push_back({{2, 0, 0.5F}, {0.02F, 0.6F, 1}, {1, 1, 1}});
  for (int step = 0; step < 8; ++step) record(looking({0, 0.03 * step - 0.1, 0.8}));
  const Mesh mesh = model().mesh;
  EXPECT_GT(area_within(mesh, box_about({1.99F, 0, 0.5F}, {0.02F, 1, 0.8F})), 0.42);
  EXPECT_LT(area_within(mesh, box_about({2.24F, 0, 0.7F}, {0.4F, 1, 1.2F})), 0.01);
}

TEST_F(Evidence, AThingThatWasMovedIsWholeAtItsLastPlaceAlone) {
  scene.boxes.push_back({{1.6F, 0.5F, 0.35F}, {0.4F, 0.5F, 0.7F}, {1, 1, 1}});
  for (int step = 0; step < 8; ++step) record(looking({0, 0.2 + 0.02 * step, 1}, 0, -0.35));
  scene.boxes.back().centre.y() = -0.5F;
  // These frames show only a part of the old place.
  for (int step = 0; step < 8; ++step) record(looking({0, -0.5 + 0.02 * step, 1}, 0, -0.35));
  const Mesh mesh = model().mesh;
  EXPECT_LT(area_within(mesh, box_about({1.6F, 0.5F, 0.45F}, {0.5F, 0.6F, 0.7F})), 0.02);
  EXPECT_GT(area_within(mesh, box_about({1.4F, -0.5F, 0.4F}, {0.03F, 0.6F, 0.5F})), 0.22);
}

TEST_F(Evidence, WhatAShinyFloorMirrorsIsNotPutBeneathIt) {
  for (int step = 0; step < 10; ++step) {
    record(looking({0, 0.1 * step, 1}, 0, -0.4), [&](const Hit& hit, const Eigen::Vector3f& point) {
      const bool shines = point.z() < 0.01F && std::sin(8 * point.y() + step) > 0.5F;
      return shines ? 1.5F * hit.depth : hit.depth;
    });
  }
  const Mesh mesh = model().mesh;
  EXPECT_GT(area_within(mesh, box_about({2, 0.5F, 0}, {1, 1, 0.04F})), 0.95);
  EXPECT_LT(area_within(mesh, box_about({2.5F, 0.5F, -0.55F}, {3, 2, 0.9F})), 0.05);
}

TEST(DepthSymptoms, FilledHolesAndAWrappedRangeAreToldFromSoundDepth) {
  const SyntheticRecording take({.scene = "corridor", .width = 320});
  Image<float> depth = take.frame(0).depth;
  for (float& units : depth.pixels) units /= SyntheticRecording::kDepthScale;
  EXPECT_FALSE(has_filled_holes(depth));
  EXPECT_FALSE(has_wrapped_range(depth, take.camera()));
  Image<float> filled = depth;
  Image<float> wrapped = depth;
  for (size_t i = 1; i < depth.pixels.size(); ++i) {
    if (depth.pixels[i] == 0 || depth.pixels[i] > 3) filled.pixels[i] = filled.pixels[i - 1];
    const float stretch = ray_through(take.camera(), i % depth.width, i / depth.width).norm();
    wrapped.pixels[i] = std::fmod(depth.pixels[i] * stretch, 4.0F) / stretch;
  }
  EXPECT_TRUE(has_filled_holes(filled));
  EXPECT_TRUE(has_wrapped_range(wrapped, take.camera()));
}

}  // namespace
}  // namespace reconstruct::test
