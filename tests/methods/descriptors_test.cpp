#include "core/parallel.h"
#include "io/results/feature_files.h"
#include "localization/localizer.h"
#include "loops/feature_kinds.h"
#include "methods/descriptors/fusion.h"
#include "methods/descriptors/keypoints.h"
#include "registration/register.h"
#include "support/support.h"
#include "tools/synth/lighting.h"

namespace reconstruct::test {
namespace {

DescriptorNetwork built_in() { return {std::string(built_in_model()), "built-in"}; }

/// Four keyframes of a scene that training has not seen, fused at their true poses in the first one's frame.
struct Visit {
  Visit(const Generated& scene, int first, bool other_light) {
    std::vector<TrackedFrame> tracked{{TrackingStatus::kStart}};
    std::vector<FramePose> poses{{0, scene.recording.world_from_camera(first)}};
    for (int i = 1; i < 4; ++i) {
      tracked.push_back({TrackingStatus::kTracked, i - 1});
      poses.push_back({0, scene.recording.world_from_camera(first + 3 * i)});
    }
    const Frames frames{scene.sensor, 4, [&](int i, WithColour) {
                          return relit(scene.frame(first + 3 * i), scene.sensor, poses[i].world_from_camera,
                                       other_light);
                        }};
    const Submap submap{{0}, {0, 1, 2, 3}};
    cloud = to_cloud(fuse_submap(submap, Odometry(tracked), poses, frames));
    const SurfelDescriptors fused =
        fuse_descriptors(cloud, submap, Odometry(tracked), poses, frames, built_in());
    place.surface.voxel = submap_voxel(scene.sensor);
    add_descriptors(cloud, fused, place);
    cloud.descriptors = fused.values;
  }

  CloudPyramid pyramid() const { return build_cloud_pyramid(cloud, place.surface.voxel); }

  Cloud cloud;
  PlaceContent place;
};

TEST(LearnedKeypoints, PlaceAFrameThatIsTooDimForSift) {
  const Generated scene({.frames = 100, .width = 240});
  const auto pose_of = [&](int frame) { return scene.recording.world_from_camera(frame); };
  const Frames frames{scene.sensor, 4, [&](int i, WithColour) { return scene.frame(4 * i); }};
  const std::vector<FramePose> poses = map_in_turn(4, [&](size_t i) { return FramePose{0, pose_of(4 * i)}; });
  Query dim{scene.frame(6), scene.sensor};
  for (uint8_t& grey : dim.frame.grey.pixels) grey /= 8;
  for (Rgb& colour : dim.frame.colour.pixels) {
    for (uint8_t& channel : colour) channel /= 8;
  }
  const auto place_with = [&](const KeypointFinder& second) {
    return Localizer(frames, poses, 0, second).place({dim}).front();
  };
  EXPECT_FALSE(place_with([](const Frame&, const Sensor&, int) { return Features(); }));
  const std::optional<Placement> found = place_with([](const Frame& frame, const Sensor&, int count) {
    return learned_keypoints(frame, built_in(), count);
  });
  ASSERT_TRUE(found);
  EXPECT_TRUE(poses_near(found->world_from_camera, pose_of(6), 0.01));
}

TEST(DescriptorImage, PutsEachCellAtTheCentreOfItsPixels) {
  DescriptorImage image{2, 2, {4, 4}, Descriptors(4, 1)};
  image.cells << 0, 1, 2, 3;
  EXPECT_EQ(image.at(1.5, 1.5)[0], 0);
  EXPECT_EQ(image.at(3.5, 5.5)[0], 2.5);
  EXPECT_EQ(image.at(0, 7)[0], 2);
}

TEST(DescriptorNetwork, TheBuiltInOneIsSmallAndGivesTheSameBitsOnAnyThreads) {
  EXPECT_LE(built_in_model().size(), 2'000'000);
  const Image<Rgb> image = Generated({.width = 201}).frame(0).colour;
  const DescriptorNetwork network = built_in();
  const Descriptors alone = network.describe(image).cells;
  EXPECT_NEAR(alone.row(100).norm(), 1, 1e-4);
  for (const int threads : {1, 3}) {
    with_threads(threads, [&] {
      parallel_for(3, [&](size_t) { EXPECT_TRUE(network.describe(image).cells == alone); });
    });
  }
}

TEST(DescriptorNetwork, OtherFilesAreRefusedByName) {
  const std::string cut(built_in_model().substr(0, 5000));
  EXPECT_TRUE(rejects([] { DescriptorNetwork("", "a.onnx"); }, "a.onnx: is empty"));
  EXPECT_TRUE(rejects([] { DescriptorNetwork("some text", "a.onnx"); }, "a.onnx: is not an ONNX network"));
  EXPECT_TRUE(rejects([&] { DescriptorNetwork(cut, "a.onnx"); }, "a.onnx: is not an ONNX network"));
  EXPECT_TRUE(rejects([] { DescriptorNetwork("PK\3\4", "a.pt"); }, "export it as ONNX"));
}

TEST(DescriptorsFile, ReadsBackAndNoticesDamage) {
  const SurfelDescriptors written{Descriptors::Random(5, 3), {4, 0}};
  const std::string bytes = encode_descriptors(written);
  EXPECT_TRUE(decode_descriptors(bytes, "a").values == written.values);
  EXPECT_EQ(decode_descriptors(bytes, "a").keys, written.keys);
  EXPECT_TRUE(rejects([&] { decode_descriptors(bytes + "x", "b"); }, "damaged"));
}

TEST(LearnedDescriptors, KeySurfelsAlignTwoVisitsInDifferentLight) {
  const Generated scene({.width = 320, .variant = 2001});
  const Visit first(scene, 0, false);
  const Visit second(scene, 11, true);
  EXPECT_GT(first.cloud.descriptors.col(0).array().isFinite().cast<double>().mean(), 0.9);
  const FeatureKind& kind = kLearnedFeatures;
  const Matches matches = match_mutually(kind.describe(first.place), kind.describe(second.place));
  EXPECT_TRUE(poses_near(kind.align(matches, first.place.surface.voxel).value(),
                         scene.target_from_source(11, 0), 0.03));
}

TEST(LearnedDescriptors, FeatureIcpBeatsColourAlongAWallInDifferentLight) {
  const Generated scene({.scene = "wall", .width = 320, .variant = 2002});
  const CloudPyramid source = Visit(scene, 0, false).pyramid();
  const CloudPyramid target = Visit(scene, 20, true).pyramid();
  const Pose truth = scene.target_from_source(20, 0);
  const auto error = [&](std::string_view cost) {
    const Pose slid = truth * Eigen::Translation3d(0.04, 0.03, 0);
    return displacement(truth.inverse() * register_densely(source, target, slid, cost).target_from_source, 1);
  };
  EXPECT_LT(error("feature"), std::min({0.005, error("rgb"), error("colored")}));
}

}  // namespace
}  // namespace reconstruct::test
