#include "calibration/fixed_in_view.h"

#include <opencv2/imgproc.hpp>

#include "core/opencv_view.h"
#include "core/parallel.h"
#include "core/statistics.h"

namespace reconstruct {
namespace {

/// The range of each pixel's values over the frames, without the lowest and the highest tenth.
struct PixelRanges {
  explicit PixelRanges(const std::vector<cv::Mat1f>& images) : low(images.front().size()), high(low.size()) {
    std::vector<float> values(images.size());
    for (int i = 0; i < static_cast<int>(low.total()); ++i) {
      std::ranges::transform(images, values.begin(), [&](const cv::Mat1f& image) { return image(i); });
      std::ranges::sort(values);
      low(i) = values[values.size() / 10];
      high(i) = values[values.size() - 1 - values.size() / 10];
    }
  }

  cv::Mat1f low;
  cv::Mat1f high;
};

float median_where(const cv::Mat1f& image, const cv::Mat1b& mask) {
  std::vector<float> values;
  for (int i = 0; i < static_cast<int>(image.total()); ++i) {
    if (mask(i) != 0) values.push_back(image(i));
  }
  return median(std::move(values));
}

/// Drops the specks of a mask, fills its gaps, and widens it by the blur of its outline. If half the view or
/// more is steady, it is the camera that stands still.
Movers as_one_mask(cv::Mat1b mask) {
  constexpr double kMinShare = 0.01;
  cv::morphologyEx(mask, mask, cv::MORPH_OPEN, cv::Mat1b::ones(2, 2));
  const double covered = share(cv::countNonZero(mask), mask.total());
  if (covered < kMinShare || covered >= 0.5) return {};
  cv::morphologyEx(mask, mask, cv::MORPH_CLOSE, cv::Mat1b::ones(5, 5));
  cv::dilate(mask, mask, cv::Mat1b::ones(5, 5));
  Movers one{mask.cols, mask.rows};
  one.add(0, mask.data);
  return one;
}

/// A margin runs along a side of the image, which a window or a patch of sky seldom does.
bool lines_a_side(const cv::Mat1b& mask) {
  constexpr double kMostly = 0.8;
  return std::ranges::any_of(
      std::array{mask.row(0), mask.row(mask.rows - 1), mask.col(0), mask.col(mask.cols - 1)},
      [](const cv::Mat1b& side) { return cv::countNonZero(side) > kMostly * side.total(); });
}

}  // namespace

SteadyParts find_steady_parts(const Frames& frames) {
  constexpr size_t kSamples = 20;
  constexpr size_t kMinSamples = 8;
  const std::vector<int> chosen = spread(frames.with_colour(), kSamples);
  if (chosen.size() < kMinSamples) return {};
  std::vector<cv::Mat1f> depths(chosen.size());
  std::vector<cv::Mat1f> greys(chosen.size());
  parallel_for(chosen.size(), [&](size_t i) {
    const Frame frame = frames.load(chosen[i], WithColour::kNo);
    const cv::Size half = as_mat(frame.grey).size() / 2;
    cv::resize(as_mat(frame.inverse_depth), depths[i], half, 0, 0, cv::INTER_NEAREST);
    cv::resize(cv::Mat1f(as_mat(frame.grey)), greys[i], half, 0, 0, cv::INTER_AREA);
  });
  const PixelRanges depth(depths);
  const PixelRanges grey(greys);
  const cv::Mat1f grey_range = grey.high - grey.low;
  // Two readings of one surface differ by its noise, and by a percent as the mounting gives.
  const cv::Mat1b keeps_depth =
      depth.high - depth.low < 0.01 * depth.low + 3 * frames.sensor.depth_noise.level;
  const cv::Mat1b keeps_grey = grey_range < median_where(grey_range, ~keeps_depth) / 4;
  cv::Mat1b margin = (depth.high == 0) & keeps_grey;
  if (!lines_a_side(margin)) margin = 0;
  const cv::Mat1b surfaces = keeps_depth & keeps_grey & (depth.low > median_where(depth.high, ~keeps_depth));
  return {as_one_mask(margin.clone()),
          as_one_mask(surfaces.clone()).masks.empty() ? Movers() : as_one_mask(margin | surfaces)};
}

}  // namespace reconstruct
