#include "stereo/disparity.h"

#include <opencv2/calib3d.hpp>
#include <opencv2/imgproc.hpp>

namespace reconstruct {
namespace {

constexpr int kWindow = 7;
constexpr float kNoiseEnergy = 0.5F;  // Of the gradient, in (grey levels per pixel)².

/// Negative where there is none.
cv::Mat1f semi_global(const cv::Mat& first, const cv::Mat& second) {
  constexpr int kBlock = 5;
  constexpr int kSmallStepCost = 8 * kBlock * kBlock;  // The penalties that OpenCV advises.
  constexpr int kLargeStepCost = 32 * kBlock * kBlock;
  constexpr int kGradientCap = 31;
  constexpr int kUniqueness = 8;  // per cent
  constexpr int kSpeckle = 60;    // pixels
  const int range = 16 * (first.cols / 80 + 1);
  // OpenCV leaves as many columns unmatched as it tries disparities.
  std::array<cv::Mat, 2> padded;
  cv::copyMakeBorder(first, padded[0], 0, 0, range, 0, cv::BORDER_REPLICATE);
  cv::copyMakeBorder(second, padded[1], 0, 0, range, 0, cv::BORDER_REPLICATE);
  cv::Mat sixteenths;
  cv::StereoSGBM::create(0, range, kBlock, kSmallStepCost, kLargeStepCost, range, kGradientCap, kUniqueness,
                         kSpeckle, 1, cv::StereoSGBM::MODE_SGBM_3WAY)
      ->compute(padded[0], padded[1], sixteenths);
  cv::Mat1f disparity;
  sixteenths.colRange(range, sixteenths.cols).convertTo(disparity, CV_32F, 1.0 / 16);
  return disparity;
}

cv::Mat mirrored(const cv::Mat& image) {
  cv::Mat result;
  cv::flip(image, result, 1);
  return result;
}

Disparity match_both_ways(const cv::Mat1b& left, const cv::Mat1b& right) {
  Disparity found{semi_global(left, right), cv::Mat1b::zeros(left.size())};
  const cv::Mat1f of_right = mirrored(semi_global(mirrored(right), mirrored(left)));
  for (int y = 0; y < left.rows; ++y) {
    for (int x = 0; x < left.cols; ++x) {
      float& disparity = found.pixels(y, x);
      disparity = std::max(disparity, 0.0F);
      const int partner = x - cvRound(disparity);
      if (disparity == 0 || partner < 0 || of_right(y, partner) < 0) continue;
      const float gap = std::abs(of_right(y, partner) - disparity);
      found.confidence(y, x) = gap <= 0.5F ? 2 : gap <= 1 ? 1 : 0;
    }
  }
  return found;
}

cv::Mat1f window_mean(const cv::Mat& values, int side) {
  cv::Mat1f mean;
  cv::blur(values, mean, {side, side});
  return mean;
}

cv::Mat1f smoothed(const cv::Mat1b& image) {
  cv::Mat1f smooth;
  image.convertTo(smooth, CV_32F);
  cv::GaussianBlur(smooth, smooth, {3, 3}, 0);
  return smooth;
}

/// A high-pass filter, which removes the difference in brightness between the two cameras.
cv::Mat1f texture_of(const cv::Mat1f& image) { return cv::Mat(image - window_mean(image, 15)); }

cv::Mat1f gradient_of(const cv::Mat1f& image) {
  cv::Mat1f gradient;
  cv::Sobel(image, gradient, CV_32F, 1, 0, 1, 0.5);
  return gradient;
}

/// Lowers the confidence where there is no texture. The matcher extends a surface into whatever is blank
/// beside it, such as the sky.
void doubt_blank_parts(const cv::Mat1f& left, cv::Mat1b& confidence) {
  const cv::Mat1f gradient = gradient_of(left);
  const cv::Mat1f energy = window_mean(gradient.mul(gradient), kWindow);
  confidence.setTo(1, (confidence == 2) & (energy < 4 * kNoiseEnergy));
  confidence.setTo(0, window_mean(energy, kWindow + 2) < kNoiseEnergy);
}

/// The matcher's sub-pixel values are biased towards whole pixels, which terraces every slanted surface. So
/// its result is smoothed, and refined by one Lucas-Kanade step: Δd = −Σ g·(left − right) / Σ g², with g the
/// gradient.
void polish(const cv::Mat1f& left, const cv::Mat1f& right, Disparity& found) {
  constexpr float kMaxChange = 1.25F;  // pixels: more is the edge of a surface
  const cv::Mat1f gradient = gradient_of(left);
  const cv::Mat1f energy = window_mean(gradient.mul(gradient), kWindow);
  cv::Mat1f trusted;
  cv::Mat(found.confidence > 0).convertTo(trusted, CV_32F, 1.0 / 255);
  const cv::Mat1f support = cv::Mat(window_mean(trusted, kWindow) + 1e-6F);

  cv::Mat1f disparity = found.pixels.clone();
  cv::Mat2f partners(left.size());
  cv::Mat1f warped;
  for (int step = 0; step < 2; ++step) {
    disparity = window_mean(disparity.mul(trusted), kWindow) / support;
    for (int y = 0; y < left.rows; ++y) {
      for (int x = 0; x < left.cols; ++x) partners(y, x) = cv::Vec2f(x - disparity(y, x), y);
    }
    cv::remap(right, warped, partners, cv::noArray(), cv::INTER_LINEAR, cv::BORDER_REPLICATE);
    disparity -= window_mean(gradient.mul(trusted).mul(left - warped), kWindow) / (energy + kNoiseEnergy);
  }
  found.confidence.setTo(0, (cv::abs(disparity - found.pixels) > kMaxChange) | (disparity <= 0));
  disparity.copyTo(found.pixels, found.confidence);
}

}  // namespace

Disparity match_rows(const cv::Mat1b& left, const cv::Mat1b& right) {
  // Images with more pixels than this are matched at half their size, which takes an eighth of the work.
  constexpr size_t kMaxSearched = 200000;
  Disparity found;
  if (left.total() <= kMaxSearched) {
    found = match_both_ways(left, right);
  } else {
    std::array<cv::Mat1b, 2> small;
    cv::resize(left, small[0], left.size() / 2, 0, 0, cv::INTER_AREA);
    cv::resize(right, small[1], left.size() / 2, 0, 0, cv::INTER_AREA);
    const Disparity rough = match_both_ways(small[0], small[1]);
    cv::resize(rough.pixels * left.cols / small[0].cols, found.pixels, left.size(), 0, 0, cv::INTER_NEAREST);
    cv::resize(rough.confidence, found.confidence, left.size(), 0, 0, cv::INTER_NEAREST);
  }
  const cv::Mat1f smooth = smoothed(left);
  polish(texture_of(smooth), texture_of(smoothed(right)), found);
  doubt_blank_parts(smooth, found.confidence);
  return found;
}

}  // namespace reconstruct
