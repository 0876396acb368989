#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfHeader.h>
#include <ImfOutputFile.h>
#include <fmt/core.h>

#include "io/images/depth_file.h"
#include "io/recordings/dataset.h"
#include "io/results/trajectory_file.h"
#include "support/dataset.h"

namespace reconstruct::test {
namespace {

/// The quirks of datasets as their authors publish them.
class AsPublished : public DatasetTest {};

TEST_F(AsPublished, BundleFusionStatesItsCameraInInfoTxtAndHasPosesThatAreNoNumbers) {
  write_colours("frame-{:06}.color.png");
  write_depths("frame-{:06}.depth.png", 2000);
  std::string untracked;
  for (int row = 0; row < 4; ++row) untracked += "-1.#INF -1.#INF -1.#INF -1.#INF\n";
  for (int i = 0; i < kFrames; ++i)
    write_text(fmt::format("frame-{:06}.pose.txt", i), i == 2 ? untracked : matrix_rows(truth(i)));
  const Camera& camera = recording_.camera();
  std::string info = "m_versionNumber = 4\nm_depthShift = 2000\n";
  for (const auto& [lower, upper] : {std::pair("color", "Color"), {"depth", "Depth"}}) {
    info += fmt::format(
        "m_{0}Width = {2}\nm_{0}Height = {3}\nm_calibration{1}Intrinsic = {4} 0 {6} 0 0 {5} {7} 0 0 0 1 0 0 "
        "0 0 1\n",
        lower, upper, camera.width, camera.height, camera.fx, camera.fy, camera.cx, camera.cy);
  }
  write_text("info.txt", info);
  expect_tracked("BundleFusion");
}

TEST_F(AsPublished, RedwoodsReferenceIsNotItsOdometryAndOpen3dsConfigGivesTheUnit) {
  write_colours("color/{:06}.png");
  write_depths("depth/{:06}.png", 2500);
  write_text("camera.txt", camera_matrix());
  write_text("config.json", R"({"name": "a room", "depth_scale": 2500})");
  const auto log_of = [&](int speed) {
    return for_each_frame(
        [&](int i) { return fmt::format("{0} {0} {1}\n", i, i + 1) + matrix_rows(truth(speed * i)); });
  };
  write_text("odometry.log", log_of(0));
  write_text("room-traj.txt", log_of(1));
  expect_tracked("Redwood");
}

TEST_F(AsPublished, ColourIntrinsicsMustFitTheColourImages) {
  write_plain();
  request_.options.set("input.colour_intrinsics", "1170,1170,647,483");
  expect_refused("the colour intrinsics 1170,1170,647,483 do not fit");
}

TEST_F(AsPublished, DepthMayBePgm) {
  write_plain();
  fs::remove_all(request_.dataset / "depth");
  write_depths("depth/{}.pgm", 1000);
  expect_tracked("");
}

TEST_F(AsPublished, InASignedTiffNegativeDepthIsNone) {
  cv::Mat image(20, 20, CV_16S, cv::Scalar(1234));
  image.at<int16_t>(0, 1) = -1;
  write_image("a.tif", image);
  const Image<float> values = read_depth(request_.dataset / "a.tif", {}).values;
  EXPECT_EQ(values.pixels[0], 1234);
  EXPECT_EQ(values.pixels[1], 0);
}

TEST_F(AsPublished, BlendersDepthIsReadFromItsLayerAndNotFromAlpha) {
  constexpr int kSide = 20;
  std::vector<float> alpha(size_t{kSide} * kSide, 1);
  std::vector<float> depths(alpha.size(), 2.5F);
  Imf::Header header(kSide, kSide);
  Imf::FrameBuffer buffer;
  for (const auto& [name, values] :
       {std::pair("ViewLayer.Combined.A", &alpha), {"ViewLayer.Depth.Z", &depths}}) {
    header.channels().insert(name, Imf::Channel(Imf::FLOAT));
    buffer.insert(name, Imf::Slice::Make(Imf::FLOAT, values->data(), header.dataWindow()));
  }
  {
    Imf::OutputFile file((folder_ / "a.exr").c_str(), header);
    file.setFrameBuffer(buffer);
    file.writePixels(kSide);
  }
  EXPECT_EQ(read_depth(folder_ / "a.exr", {}).values.pixels, depths);
}

TEST_F(AsPublished, IclsOfficeIsInCentimetres) {
  for (const auto& [length, units] : {std::pair("2.5 ", 1), {"250 ", 100}}) {
    write_text("scene_00_0000.depth", for_each_frame([length = length](int) { return length; }));
    EXPECT_EQ(list_dataset(request_.dataset).rig.depth_scale, units);
  }
}

}  // namespace
}  // namespace reconstruct::test
