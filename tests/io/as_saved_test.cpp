// Folders as people save them give the result of the clean one; unusable ones are refused with the cause.

#include <fmt/core.h>

#include <opencv2/calib3d.hpp>
#include <opencv2/imgproc.hpp>

#include "io/recordings/listing/file_lists.h"
#include "support/dataset.h"

namespace reconstruct::test {
namespace {

TEST(FileLists, TakeAnyEncodingSeparatorAndOrder) {
  const TempFolder folder;
  Words warnings;
  std::string utf16 = "\xFF\xFE";
  for (const char letter : std::string("1 a/x y.png\r\n2 a/z.png")) utf16 += {letter, '\0'};
  for (const std::string& text :
       {utf16,
        std::string("\xEF\xBB\xBF"
                    "1\ta\\x y.png\r\n\r\n2\ta\\z.png\r\n"),
        std::string("time,file\n2,a/z.png\n1,\"a/x y.png\"\n2,a/z.png # again\r")}) {
    const StampedFiles files = read_file_list(folder.write("list.txt", text), warnings);
    ASSERT_EQ(files.size(), 2);
    EXPECT_EQ(files[0].path, folder / "a/x y.png");
    EXPECT_EQ(files[1].time, 2);
  }
  EXPECT_TRUE(rejects([&] { read_file_list(folder.write("list.txt", std::string(2000000, '1')), warnings); },
                      "line 1 is longer"));
  EXPECT_TRUE(warnings.empty());
}

TEST(FileLists, DurationsInPlaceOfTimesLeaveTheFilesInOrder) {
  const TempFolder folder;
  Words warnings;
  const StampedFiles files = read_file_list(
      folder.write("list.txt", ".012 d0.png\n.007 d1.png\n.015 d2.png\n.009 d3.png\n.011 d4.png\n"),
      warnings);
  ASSERT_EQ(files.size(), 5);
  for (int i = 0; i < 5; ++i) EXPECT_EQ(files[i].path, folder / fmt::format("d{}.png", i));
  EXPECT_TRUE(contains(warnings.at(0), "back and forth"));
}

class AsSaved : public DatasetTest {
 protected:
  void SetUp() override { write_plain(); }

  void replace(const std::string& pattern, const std::function<cv::Mat(int)>& image) const {
    fs::remove_all(request_.dataset / fs::path(pattern).parent_path());
    for (int i = 0; i < kFrames; ++i) write_image(fmt::format(fmt::runtime(pattern), i), image(i));
  }
};

TEST_F(AsSaved, ClutterCaseGapsLinksAndReadOnly) {
  for (int i = kFrames - 1; i >= 0; --i) {
    for (const char* kind : {"images", "depth"})
      fs::rename(request_.dataset / kind / fmt::format("{}.png", i),
                 request_.dataset / kind / fmt::format("{}.PNG", 3 * i));
  }
  for (const char* name : {"depth/._3.PNG", "depth/.DS_Store", "images/Thumbs.db", "images/3_thumb.png",
                           "images/.thumbnails/4.png"})
    write_text(name, "x");
  fs::rename(request_.dataset / "depth", folder_ / "elsewhere");
  fs::create_directory_symlink(folder_ / "elsewhere", request_.dataset / "depth");
  fs::permissions(request_.dataset, fs::perms::owner_read | fs::perms::owner_exec);
  expect_tracked("plain");
  EXPECT_TRUE(result_.warnings.empty());
  fs::permissions(request_.dataset, fs::perms::owner_all);
}

TEST_F(AsSaved, ColourInAnyFormOrSize) {
  const std::vector<std::function<void(cv::Mat&)>> changes{
      [](cv::Mat& image) { cv::cvtColor(image, image, cv::COLOR_BGR2BGRA); },
      [](cv::Mat& image) { cv::cvtColor(image, image, cv::COLOR_BGR2GRAY); },
      [](cv::Mat& image) { image.convertTo(image, CV_16U, 257); },
      [](cv::Mat& image) { cv::resize(image, image, {}, 3, 3); }};
  for (const auto& change : changes) {
    replace("images/{}.png", [&](int i) {
      cv::Mat image = colour(i);
      change(image);
      return image;
    });
    expect_tracked("plain");
  }
  fs::remove_all(request_.dataset / "images");
  expect_tracked("plain");
  EXPECT_TRUE(contains(result_.warnings.at(0), "no colour"));
}

TEST_F(AsSaved, DepthAsFloatWithAnyMarkForInvalid) {
  const auto with_hole = [](const cv::Mat& image, double mark) {
    image(cv::Rect(20, 20, 30, 30)) = mark;
    return image;
  };
  for (const char* pattern : {"depth/{}.tiff", "depth/{}.exr"}) {
    for (const double units : {1, 1000}) {
      replace(pattern, [&](int i) { return with_hole(depth(i, units, CV_32F), NAN); });
      expect_tracked("plain");
    }
  }
  replace("depth/{}.png", [&](int i) { return with_hole(depth(i, 1000), 65535); });
  request_.options.set("preprocess.max_depth", "100");
  expect_tracked("plain");
}

TEST_F(AsSaved, LensDistortionIsUndoneWhereItIsGiven) {
  const Camera camera = recording_.camera();
  const cv::Matx33d matrix(camera.fx, 0, camera.cx, 0, camera.fy, camera.cy, 0, 0, 1);
  cv::Mat2f pixels(camera.pixels(), 1);
  for (int i = 0; i < camera.pixels(); ++i) pixels(i) = cv::Vec2i(i % camera.width, i / camera.width);
  cv::Mat ideal;
  cv::undistortPoints(pixels, ideal, matrix, std::vector{0.3, 0.0, 0.0, 0.0}, cv::noArray(), matrix);
  const auto distorted = [&](const cv::Mat& image) {
    cv::Mat result;
    cv::remap(image, result, ideal.reshape(2, camera.height), {}, cv::INTER_LINEAR);
    return result;
  };
  replace("images/{}.png", [&](int i) { return distorted(colour(i)); });
  replace("depth/{}.png", [&](int i) { return distorted(depth(i, 1000)); });
  const double ignored = run(request_).stages[1].ate.value();
  write_text("K.txt", fmt::format("{} {} {} {} 0.3 0 0 0 0", camera.fx, camera.fy, camera.cx, camera.cy));
  expect_tracked("plain", kFrames, 0.005);
  EXPECT_LT(result_.stages[1].ate.value(), ignored / 2);
}

TEST_F(AsSaved, UnregisteredColourIsNoticedAndDoesNoHarm) {
  Camera other = recording_.camera();
  other.fx = other.fy = 0.88F * other.fx;
  other.cx += 3;
  recording_ = SyntheticRecording({.noise = 0, .camera = other});
  write_colours("images/{}.png");
  expect_tracked("plain");
  EXPECT_TRUE(contains(result_.warnings.at(0), "not registered"));
}

TEST_F(AsSaved, AFewBadFramesAreSkippedAndNamed) {
  write_image("depth/2.png", depth(2, 0));
  write_text("images/4.png", "");
  fs::remove(request_.dataset / "depth/5.png");
  expect_tracked("plain", kFrames - 3);
  for (const char* part :
       {"skipped 3 of 8", "depth/2.png", "images/4.png", "5.png: its depth image is missing"})
    EXPECT_TRUE(contains(result_.warnings.at(0), part));
  request_.options.set("input.strict", "true");
  expect_refused("depth/2.png");
}

TEST_F(AsSaved, UnusableDepthIsRefused) {
  replace("depth/{}.png", [&](int i) { return depth(i, 50, CV_8U); });
  expect_refused("8-bit");
  replace("depth/{}.png", [&](int i) { return colour(i); });
  expect_refused("colourised");
  replace("depth/{}.png", [&](int i) { return depth(i, 0); });
  expect_refused("no valid depth");
  replace("depth/10{}.png", [&](int i) { return depth(i, 1000); });
  expect_refused("timestamps do not pair");
  EXPECT_FALSE(fs::exists(request_.output));
}

TEST_F(AsSaved, AWrongCameraOrScaleIsRefusedWithTheFlagThatMendsIt) {
  for (const char* scale : {"10", "100000"}) {
    request_.options.set("input.depth_scale", scale);
    expect_refused("--depth-scale");
  }
  request_.options = {};
  write_text("K.txt", "525 0 319.5\n0 525 239.5\n0 0 1\n");
  EXPECT_TRUE(contains(inspect(request_.dataset).warnings.at(0), "do not fit it. They are set aside"));
  request_.options.set("input.intrinsics", "525,525,319.5,239.5");
  expect_refused("do not fit it; give --intrinsics");
  fs::remove(request_.dataset / "K.txt");
  EXPECT_TRUE(contains(inspect(request_.dataset).warnings.at(0), "no camera intrinsics"));
  request_.options.set("input.intrinsics", "132.07,132.07,80,59.5");
  expect_tracked("plain");
}

TEST_F(AsSaved, AnEmptyModelIsAFailure) {
  request_.until.clear();
  request_.options.set("export.voxel", "10");
  EXPECT_THROW(run(request_), ReconstructionError);
  EXPECT_FALSE(fs::exists(request_.output / "mesh.ply"));
}

}  // namespace
}  // namespace reconstruct::test
