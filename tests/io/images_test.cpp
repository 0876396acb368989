#include <opencv2/imgcodecs.hpp>
#include <opencv2/imgproc.hpp>

#include "core/opencv_view.h"
#include "io/images/codecs.h"
#include "io/images/image_file.h"
#include "io/images/png_filter.h"
#include "support/support.h"

namespace reconstruct::test {
namespace {

std::string encoded(const char* extension, const cv::Mat& image, const std::vector<int>& parameters = {}) {
  std::vector<uint8_t> bytes;
  cv::imencode(extension, image, bytes, parameters);
  return {bytes.begin(), bytes.end()};
}

/// Smooth in places and noisy in others, so that an encoder picks every filter.
cv::Mat picture(int type) {
  cv::Mat image(61, 83, type);
  cv::RNG(type + 1).fill(image, cv::RNG::UNIFORM, 0, CV_MAT_DEPTH(type) == CV_8U ? 256 : 65536);
  for (int band = 1; band < 4; ++band)
    cv::blur(image.rowRange(15 * band, 61), image.rowRange(15 * band, 61), {2 * band + 1, 3});
  return image;
}

TEST(Png, DecodesAsOpenCvDoes) {
  for (const int type : {CV_8UC1, CV_8UC3, CV_8UC4, CV_16UC1, CV_16UC3, CV_16UC4}) {
    for (const std::vector<int>& parameters : {std::vector<int>{}, {cv::IMWRITE_PNG_COMPRESSION, 6}}) {
      cv::Mat expected = picture(type);
      const cv::Mat decoded = decode_png(encoded(".png", expected, parameters));
      if (expected.channels() > 1)
        cv::cvtColor(expected, expected, expected.channels() == 3 ? cv::COLOR_BGR2RGB : cv::COLOR_BGRA2RGBA);
      ASSERT_EQ(decoded.type(), type);
      EXPECT_EQ(cv::norm(decoded, expected, cv::NORM_INF), 0) << type;
    }
  }
}

TEST(Png, EachFilterGivesItsKnownAnswer) {
  const std::array<std::array<uint8_t, 3>, 5> expected{
      {{1, 100, 3}, {1, 101, 104}, {11, 44, 10}, {6, 203, 108}, {11, 44, 10}}};
  for (uint8_t filter = 0; filter < 5; ++filter) {
    std::array<uint8_t, 8 + kPngRowSlack> rows{0, 10, 200, 7, filter, 1, 100, 3};
    ASSERT_TRUE(unfilter_png_rows(rows.data(), 2, 3, 1));
    EXPECT_TRUE(std::equal(expected[filter].begin(), expected[filter].end(), rows.begin() + 5))
        << int{filter};
  }
}

TEST(ImageFile, WhatIsWrittenIsReadBack) {
  const TempFolder folder;
  const SyntheticRecording::Images images = SyntheticRecording({.width = 65}).images(0);
  write_png(folder / "colour.png", images.colour);
  EXPECT_EQ(read_colour_image(folder / "colour.png").pixels, images.colour.pixels);
  write_png(folder / "depth.png", images.depth);
  EXPECT_EQ(cv::norm(cv::imread(folder / "depth.png", cv::IMREAD_UNCHANGED), as_mat(images.depth)), 0);
}

TEST(ImageFile, DamageIsNamed) {
  const TempFolder folder;
  for (const char* extension : {".png", ".jpg"}) {
    const std::string whole = encoded(extension, picture(CV_8UC3));
    EXPECT_EQ(read_colour_image(folder.write("whole", whole)).width, 83);
    EXPECT_TRUE(rejects([&] { read_colour_image(folder.write("cut", whole.substr(0, whole.size() / 2))); },
                        "cut: is a damaged"));
  }
  EXPECT_TRUE(rejects([&] { read_colour_image(folder.write("empty", "")); }, "is empty"));
  EXPECT_TRUE(rejects([&] { read_colour_image(folder / "missing"); }, "missing: cannot be read"));
  EXPECT_TRUE(
      rejects([&] { read_colour_image(folder.write("wide", encoded(".png", cv::Mat1b(1, 20000, 7)))); },
              "the limits are"));
}

}  // namespace
}  // namespace reconstruct::test
