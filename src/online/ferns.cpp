#include "online/ferns.h"

#include <opencv2/imgproc.hpp>
#include <random>

#include "core/opencv_view.h"
#include "core/statistics.h"

namespace reconstruct {
namespace {

constexpr int kFernColumns = 80;
constexpr int kFernRows = 60;

cv::Mat thumbnail(const cv::Mat& image) {
  constexpr double kBlur = 2.5;  // pixels: so that a small motion flips few bits
  cv::Mat small;
  cv::resize(image, small, {kFernColumns, kFernRows}, 0, 0, cv::INTER_AREA);
  small.convertTo(small, CV_32F);
  cv::GaussianBlur(small, small, {}, kBlur);
  return small;
}

}  // namespace

FernCode fern_code(const Frame& frame, float scene_depth) {
  const cv::Mat_<cv::Vec3f> colour = thumbnail(as_mat(frame.colour));
  const cv::Mat inverse_depth = as_mat(frame.inverse_depth);
  const cv::Mat_<float> nearness = thumbnail(inverse_depth) * 255 / (thumbnail(inverse_depth > 0) + 1e-3);
  const cv::Scalar means = cv::mean(colour);
  const double brightness = (means[0] + means[1] + means[2]) / 3;  // Thresholds follow the exposure.

  std::minstd_rand random;
  const auto factor = [&] { return std::exp2(static_cast<double>(random() % 1000) / 500 - 1); };  // ½ to 2
  FernCode code{};
  for (uint8_t& bits : code) {
    const auto [row, column] = std::div(static_cast<int>(random() % colour.total()), kFernColumns);
    bits = nearness(row, column) > factor() / scene_depth ? 1 : 0;
    for (int channel = 0; channel < 3; ++channel)
      bits = 2 * bits + (colour(row, column)[channel] > factor() * brightness ? 1 : 0);
  }
  return code;
}

double dissimilarity(const FernCode& a, const FernCode& b) {
  return share(std::inner_product(a.begin(), a.end(), b.begin(), 0, std::plus(), std::not_equal_to()),
               a.size());
}

}  // namespace reconstruct
