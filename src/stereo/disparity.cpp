#include "stereo/disparity.h"

#include <opencv2/calib3d.hpp>
#include <opencv2/imgproc.hpp>

#include "stereo/semi_global.h"

namespace reconstruct {
namespace {

constexpr int kWindow = 7;
constexpr float kSameSurface = 0.25F;  // Pixels of disparity, over half a pixel of the image.
constexpr float kNoiseEnergy = 0.5F;   // Of the gradient, in (grey levels per pixel)².

/// What is matched. The cap keeps one strong edge from outweighing the rest of a block.
cv::Mat1s capped_gradient(const cv::Mat1b& image) {
  constexpr int kCap = 31;
  cv::Mat1s gradient;
  cv::Sobel(image, gradient, CV_16S, 1, 0);
  return cv::Mat(cv::max(cv::min(gradient, kCap), -kCap));
}

cv::Mat mirrored(const cv::Mat& image) {
  cv::Mat result;
  cv::flip(image, result, 1);
  return result;
}

/// Negative where there is none.
cv::Mat1f semi_global(const cv::Mat1s& first, const cv::Mat1s& mirrored_second) {
  constexpr int kSpeckle = 60;  // pixels
  const int range = 16 * (first.cols / 80 + 1);
  cv::Mat1s padded;
  cv::copyMakeBorder(mirrored_second, padded, 0, 0, 0, range, cv::BORDER_CONSTANT);
  cv::Mat1s sixteenths = match_semi_globally(first, padded, range);
  cv::medianBlur(sixteenths, sixteenths, 3);
  cv::filterSpeckles(sixteenths, -16, kSpeckle, 16);
  cv::Mat1f disparity;
  sixteenths.convertTo(disparity, CV_32F, 1.0 / 16);
  return disparity;
}

Disparity match_both_ways(const cv::Mat1b& left, const cv::Mat1b& right) {
  const cv::Mat1s first = capped_gradient(left);
  const cv::Mat1s second = mirrored(capped_gradient(right));
  Disparity found{semi_global(first, second), cv::Mat1b::zeros(left.size())};
  const cv::Mat1f of_right = mirrored(semi_global(second, first));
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

cv::Mat resized(const cv::Mat& image, const cv::Size& size, int method) {
  if (image.size() == size) return image;
  cv::Mat result;
  cv::resize(image, result, size, 0, 0, method);
  return result;
}

/// Means over windows of an image. They vary slowly, so they are held at the size at which it was matched.
struct Windows {
  int scale;  ///< Pixels of the image along one that was matched.
  cv::Size matched;

  /// `values` have either size. `side` is in pixels of the image.
  cv::Mat1f mean(const cv::Mat& values, int side = kWindow) const {
    const float span = static_cast<float>(side) / scale;
    cv::Mat1f taps(1, 2 * cvCeil((span - 1) / 2) + 1, 1 / span);
    taps(0) = taps(taps.cols - 1) = (1 - (taps.cols - 2) / span) / 2;
    cv::Mat1f result;
    cv::sepFilter2D(resized(values, matched, cv::INTER_AREA), result, CV_32F, taps, taps);
    return result;
  }

  cv::Mat enlarged(const cv::Mat& values, int method = cv::INTER_LINEAR) const {
    return resized(values, matched * scale, method);
  }
};

cv::Mat1f smoothed(const cv::Mat1b& image) {
  cv::Mat1f smooth;
  image.convertTo(smooth, CV_32F);
  cv::GaussianBlur(smooth, smooth, {3, 3}, 0);
  return smooth;
}

/// A high-pass filter, which removes the difference in brightness between the two cameras.
cv::Mat1f texture_of(const cv::Mat1f& image, const Windows& windows) {
  return cv::Mat(image - windows.enlarged(windows.mean(image, 15)));
}

cv::Mat1f gradient_of(const cv::Mat1f& image) {
  cv::Mat1f gradient;
  cv::Sobel(image, gradient, CV_32F, 1, 0, 1, 0.5);
  return gradient;
}

/// Lowers the confidence where there is no texture. The matcher extends a surface into whatever is blank
/// beside it, such as the sky.
void doubt_blank_parts(const cv::Mat1f& left, const Windows& windows, cv::Mat1b& confidence) {
  const cv::Mat1f gradient = gradient_of(left);
  const cv::Mat1f energy = windows.mean(gradient.mul(gradient));
  confidence.setTo(1, (confidence == 2) & (energy < 4 * kNoiseEnergy));
  confidence.setTo(0, windows.mean(energy, kWindow + 2) < kNoiseEnergy);
}

/// gradient·(left − right), with `right` read at each pixel's disparity.
cv::Mat1f weighted_residuals(const cv::Mat1f& left, const cv::Mat1f& right, const cv::Mat1f& gradient,
                             const cv::Mat1f& disparity) {
  cv::Mat1f residuals(left.size());
  const float last = left.cols - 1.001F;
  for (int y = 0; y < left.rows; ++y) {
    const auto [own, other, slope, shift] = std::array{left[y], right[y], gradient[y], disparity[y]};
    float* out = residuals[y];
    for (int x = 0, end = left.cols; x < end; ++x) {
      const float place = std::min(std::max(x - shift[x], 0.0F), last);
      const int i = static_cast<int>(place);
      out[x] = slope[x] * (own[x] - other[i] - (place - i) * (other[i + 1] - other[i]));
    }
  }
  return residuals;
}

/// The matcher's sub-pixel values are biased towards whole pixels, which terraces every slanted surface. So
/// its result is smoothed, and refined by Lucas-Kanade steps: Δd = −Σ g·(left − right) / Σ g², with g the
/// gradient.
void polish(const cv::Mat1f& left, const cv::Mat1f& right, const Windows& windows, Disparity& found) {
  constexpr float kMaxChange = 1.25F;  // pixels: more is the edge of a surface
  const cv::Mat1f gradient = gradient_of(left);
  const cv::Mat1f energy = cv::Mat(windows.mean(gradient.mul(gradient)) + kNoiseEnergy);
  cv::Mat1f trusted;
  cv::Mat(found.confidence > 0).convertTo(trusted, CV_32F, 1.0 / 255);
  const cv::Mat1f support = cv::Mat(windows.mean(trusted) + 1e-6F);

  cv::Mat1f disparity = found.pixels.clone();
  for (int step = 0; step < 2; ++step) {
    disparity = windows.mean(disparity.mul(trusted)) / support;
    const cv::Mat1f residuals = weighted_residuals(left, right, gradient, windows.enlarged(disparity));
    disparity -= windows.mean(resized(residuals, windows.matched, cv::INTER_AREA).mul(trusted)) / energy;
  }
  found.confidence.setTo(0, (cv::abs(disparity - found.pixels) > kMaxChange) | (disparity <= 0));
  disparity.copyTo(found.pixels, found.confidence);
}

}  // namespace

Disparity match_rows(const cv::Mat1b& left, const cv::Mat1b& right) {
  // Images with more pixels than this are matched at half their size, which takes an eighth of the work.
  constexpr size_t kMaxSearched = 200000;
  const int scale = left.total() > kMaxSearched ? 2 : 1;
  const Windows windows{scale, left.size() / scale};
  const cv::Rect even({}, windows.matched * scale);
  Disparity found = match_both_ways(resized(left(even), windows.matched, cv::INTER_AREA),
                                    resized(right(even), windows.matched, cv::INTER_AREA));
  found.pixels *= scale;
  const cv::Mat1f smooth = smoothed(left(even));
  polish(texture_of(smooth, windows), texture_of(smoothed(right(even)), windows), windows, found);
  doubt_blank_parts(smooth, windows, found.confidence);

  // Within a surface, disparity is interpolated. Across an edge, that would invent one.
  const cv::Mat nearest = windows.enlarged(found.pixels, cv::INTER_NEAREST);
  const cv::Mat between = windows.enlarged(found.pixels);
  Disparity whole{cv::Mat1f::zeros(left.size()), cv::Mat1b::zeros(left.size())};
  nearest.copyTo(whole.pixels(even));
  between.copyTo(whole.pixels(even), cv::abs(between - nearest) < kSameSurface);
  windows.enlarged(found.confidence, cv::INTER_NEAREST).copyTo(whole.confidence(even));
  return whole;
}

}  // namespace reconstruct
