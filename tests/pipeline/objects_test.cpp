#include <opencv2/imgcodecs.hpp>

#include "io/results/ply.h"
#include "model/sampling.h"
#include "reconstruct/reconstruction.h"
#include "support/program.h"
#include "tools/synth/folder.h"

namespace reconstruct::test {
namespace {

/// Three boxes that turn before a camera on a stand, with a wall behind them.
class Turntable : public testing::Test {
 protected:
  static constexpr int kTurnFrames = 20;

  static Pose table(int frame) {
    return Eigen::Translation3d(0.6, 0, 0) * Eigen::AngleAxisd(5 * kDegree * frame, Eigen::Vector3d::UnitZ());
  }

  static Pose stand() {
    Pose pose(Eigen::Translation3d(0, 0, 0.3) * Eigen::AngleAxisd(25 * kDegree, Eigen::Vector3d::UnitY()));
    return pose.rotate(Eigen::Matrix3d{{0, 0, 1}, {-1, 0, 0}, {0, -1, 0}});
  }

  Reconstruction run() const {
    const Camera camera{240, 180, 200, 200, 119.5F, 89.5F};
    Scene scene;
    std::vector<RecordedFrame> frames;
    for (int i = 0; i < kTurnFrames; ++i) {
      scene.boxes = {{{1.3F, 0, 0}, {0.1F, 6, 6}, {1, 1, 1}}};
      for (const auto& [centre, size] :
           std::vector<std::array<Eigen::Vector3f, 2>>{{{{0, 0, 0}, {0.26F, 0.18F, 0.08F}}},
                                                       {{{0.04F, 0.01F, 0.1F}, {0.1F, 0.08F, 0.14F}}},
                                                       {{{-0.08F, -0.03F, 0.07F}, {0.06F, 0.06F, 0.08F}}}})
        scene.boxes.push_back({table(i).cast<float>() * centre,
                               size,
                               {1, 0.8F, 0.6F},
                               static_cast<float>(5 * kDegree * i),
                               1,
                               0,
                               600});
      const Image<Hit> hits = render(scene, camera, stand());
      RecordedFrame& frame = frames.emplace_back(RecordedFrame{
          SyntheticRecording::time(i), {camera.width, camera.height}, {camera.width, camera.height}});
      for (int k = 0; k < camera.pixels(); ++k) {
        frame.depth.pixels[k] = hits.pixels[k].depth;
        frame.colour.pixels[k] = to_rgb(hits.pixels[k].colour);
      }
    }
    return reconstruct(recording_of({camera}, frames), options_);
  }

  void expect_followed() const {
    const Reconstruction result = run();
    ASSERT_EQ(result.poses.size(), kTurnFrames);
    EXPECT_TRUE(poses_near(to_pose(result.poses.back().world_from_camera),
                           stand().inverse() * table(0) * table(kTurnFrames - 1).inverse() * stand(), 0.01));
    for (const auto& vertex : result.mesh.vertices) ASSERT_LT(vertex[2], 0.9);
  }

  Options options_;
};

TEST_F(Turntable, ThePresetFollowsTheObject) {
  options_.load_preset("object");
  expect_followed();
}

TEST_F(Turntable, SoDoesADepthLimit) {
  options_.set("preprocess.max_depth", "0.9");
  expect_followed();
}

TEST_F(Turntable, WithoutEitherThePresetIsSuggested) {
  EXPECT_TRUE(contains(testing::PrintToString(run().warnings), "--preset object"));
}

class Selection : public testing::Test {
 protected:
  Selection() {
    write_tum_folder(folder_ / "in", SyntheticRecording({.scene = "wall", .frames = 40, .width = 160}));
  }

  Outcome run(Words flags) const {
    flags.insert(flags.end(), {folder_ / "in", "-o", folder_ / "out", "--frames", ":3"});
    return run_program(flags);
  }

  Eigen::AlignedBox3f extent(const char* name) const {
    Eigen::AlignedBox3f box;
    for (const Eigen::Vector3f& point : read_ply_cloud(folder_ / "out" / name).points) box.extend(point);
    return box;
  }

  TempFolder folder_;
};

TEST_F(Selection, MasksLeaveOnlyWhatTheyMark) {
  cv::Mat1b mask = cv::Mat1b::zeros(240, 320);
  mask.colRange(160, 320) = 1;
  fs::create_directory(folder_ / "masks");
  for (const auto& entry : fs::directory_iterator(folder_ / "in/rgb"))
    cv::imwrite(folder_ / "masks" / entry.path().filename(), mask);
  ASSERT_EQ(run({"--masks", folder_ / "masks"}).status, 0);
  EXPECT_GT(extent("mesh.ply").min().x(), -0.3);
  ASSERT_EQ(run({}).status, 0);
  EXPECT_LT(extent("mesh.ply").min().x(), -0.8);
  EXPECT_TRUE(contains(run({"--masks", folder_ / "none"}).err, "no such folder of masks"));
}

TEST_F(Selection, ACropKeepsItsBoxAndRerunsOnlyTheExport) {
  ASSERT_EQ(run({}).status, 0);
  ASSERT_EQ(run({"--crop", "-0.25,-9,-9,0.25,9,9"}).status, 0);
  EXPECT_EQ(stages_that_ran(folder_ / "out"), "export");
  for (const char* name : {"mesh.ply", "surfels.ply"}) EXPECT_NEAR(extent(name).sizes().x(), 0.5, 0.08);
  EXPECT_TRUE(contains(run({"--crop", "5,5,5,6,6,6"}).err, "leaves nothing of the model"));
  EXPECT_TRUE(contains(run({"--crop", "1,2,3"}).err, "six numbers"));
}

}  // namespace
}  // namespace reconstruct::test
