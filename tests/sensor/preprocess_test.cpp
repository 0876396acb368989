#include <opencv2/calib3d.hpp>
#include <opencv2/imgproc.hpp>

#include "core/opencv_view.h"
#include "support/support.h"

namespace reconstruct::test {
namespace {

constexpr Camera kSmall{64, 48, 60, 60, 31.5F, 23.5F};

/// The plane m·p = 1, whose inverse depth is m·ray.
const Eigen::Vector3f kSlanted(0.2F, -0.1F, 0.5F);

RecordedFrame seeing_plane(const Camera& camera, const Lens& lens = {}) {
  RecordedFrame frame{.depth = {camera.width, camera.height}};
  for (int y = 0; y < camera.height; ++y) {
    for (int x = 0; x < camera.width; ++x)
      frame.depth.row(y)[x] =
          1 / kSlanted.dot(rays_through({Eigen::Vector2f(x, y)}, camera, lens)[0].homogeneous());
  }
  return frame;
}

/// The largest error of inverse depth from a plane, and the share of the pixels that have depth.
std::pair<float, double> compare_with_plane(const Plane& inverse_depth, const Camera& camera,
                                            const Eigen::Vector3f& plane) {
  float worst = 0;
  double measured = 0;
  for (int y = 0; y < camera.height; ++y) {
    for (int x = 0; x < camera.width; ++x) {
      if (inverse_depth.row(y)[x] == 0) continue;
      worst = std::max(worst, std::abs(inverse_depth.row(y)[x] - plane.dot(ray_through(camera, x, y))));
      measured += 1.0 / camera.pixels();
    }
  }
  return {worst, measured};
}

TEST(Preprocess, ConvertsUnitsAndDropsWhatIsOutOfRangeUnsureOrMasked) {
  RecordedFrame frame{.depth = {64, 48}, .confidence = {64, 48}, .mask = {32, 24}};
  as_mat(frame.depth) = 2000;
  as_mat(frame.confidence) = 1;
  as_mat(frame.mask) = 255;
  std::copy_n(std::array{50.0F, 9000.0F, NAN, INFINITY, -1.0F}.begin(), 5, frame.depth.row(0));
  frame.confidence.row(9)[9] = 0;
  frame.mask.row(10)[10] = 0;
  const Plane inverse = Rectifier({.depth = kSmall, .depth_scale = 1000}, {})(frame).inverse_depth;
  EXPECT_EQ(cv::countNonZero(as_mat(inverse) == 0.5), kSmall.pixels() - 5 - 1 - 4);
  EXPECT_EQ(cv::countNonZero(as_mat(inverse) == 0), 5 + 1 + 4);
  EXPECT_EQ(inverse.row(21)[21], 0);
}

TEST(Preprocess, HalvesToTheWorkingSizeAndLeavesPlanesWhereTheyAre) {
  constexpr Camera kLarge{129, 97, 120, 120, 64, 48};
  PreprocessOptions options;
  options.max_pixels.assign(4000);
  const Frame frame = working_frame(Rectifier({kLarge}, options)(seeing_plane(kLarge)), kLarge, options);
  EXPECT_EQ(frame.inverse_depth.width(), 64);
  const auto [worst, measured] =
      compare_with_plane(frame.inverse_depth, working_camera(kLarge, options), kSlanted);
  EXPECT_LT(worst, 1e-5);
  EXPECT_NEAR(measured, 1, 1e-6);
}

TEST(Preprocess, UndoesEachKindOfLens) {
  for (const Lens& lens :
       {rational_lens(std::array{0.3, -0.1, 0.002, 0.001}), fisheye_lens(std::array{0.05, -0.01, 0.0, 0.0}),
        rational_lens(std::array{0.6, -2.7, 0.0005, -0.0002, 1.6, 0.1, -2.5, 1.5})}) {
    const RecordedFrame frame = seeing_plane(kSmall, lens);
    const auto error_with = [&](const Lens& stated) {
      return compare_with_plane(Rectifier({kSmall, stated}, {})(frame).inverse_depth, kSmall, kSlanted).first;
    };
    EXPECT_LT(error_with(lens), 0.003) << describe(lens);  // Half a pixel.
    EXPECT_GT(error_with({}), 0.008) << describe(lens);
  }
}

TEST(Preprocess, FollowsTheIntrinsicsOfEachFrame) {
  constexpr Camera kRefocused{64, 48, 58, 58, 32, 23};
  RecordedFrame frame = seeing_plane(kRefocused);
  frame.depth_camera = kRefocused;
  const auto [worst, measured] =
      compare_with_plane(Rectifier({kSmall}, {})(frame).inverse_depth, kSmall, kSlanted);
  EXPECT_LT(worst, 2e-4);
  EXPECT_GT(measured, 0.99);
}

TEST(Preprocess, DrawsDepthIntoAColourCameraThatStandsApart) {
  const Pose colour_from_depth = exp_se3((Vector6() << 0.1, 0.01, 0.02, 0.03, -0.02, 0.01).finished());
  const Lens lens = rational_lens(std::array{0.2, 0.0, 0.0, 0.0});
  const Rectifier rectifier(
      {kSmall, lens, 1, {{{200, 120, 240, 240, 100, 60}, {}, to_matrix(colour_from_depth)}}}, {});
  EXPECT_EQ(rectifier.camera().width, 50);
  const Eigen::Vector3d normal = colour_from_depth.linear() * kSlanted.cast<double>();
  const Eigen::Vector3d plane = normal / (1 + normal.dot(colour_from_depth.translation()));
  const auto [worst, measured] = compare_with_plane(rectifier(seeing_plane(kSmall, lens)).inverse_depth,
                                                    rectifier.camera(), plane.cast<float>());
  EXPECT_LT(worst, 1e-4);
  EXPECT_GT(measured, 0.95);
}

TEST(Preprocess, TheNearerSurfaceHidesTheFurtherAndItsShadowStaysEmpty) {
  RecordedFrame frame{.depth = {64, 48}};
  as_mat(frame.depth) = 3;
  as_mat(frame.depth).colRange(20, 31) = 1;  // A post, which moves 6 pixels while the wall moves 2.
  const Rectifier rectifier(
      {.depth = kSmall, .colours = {{kSmall, {}, to_matrix(Pose(Eigen::Translation3d(0.1, 0, 0)))}}}, {});
  const Plane inverse = rectifier(frame).inverse_depth;
  for (int x = 3; x < 60; ++x)
    EXPECT_NEAR(inverse.row(24)[x], x >= 26 && x <= 36 ? 1 : x >= 22 && x < 26 ? 0 : 1.0 / 3, 1e-5) << x;
}

}  // namespace
}  // namespace reconstruct::test
