#include "methods/descriptors/network.h"

#include <fmt/format.h>
#include <tbb/concurrent_queue.h>

#include <opencv2/core/utils/logger.hpp>
#include <opencv2/dnn.hpp>

#include "core/error.h"
#include "core/limits.h"
#include "core/opencv_view.h"

namespace reconstruct {
namespace {

constexpr int kSizeMultiple = 32;

cv::Mat to_input(const Image<Rgb>& image) {
  const auto padding = [](int size) { return (kSizeMultiple - size % kSizeMultiple) % kSizeMultiple; };
  cv::Mat padded;
  cv::copyMakeBorder(as_mat(image), padded, 0, padding(image.height), 0, padding(image.width),
                     cv::BORDER_REPLICATE);
  return cv::dnn::blobFromImage(padded, 1.0 / 255);
}

/// Rounding and unpadded convolutions let the two strides differ a little.
bool is_grid_over(const cv::Mat& input, const cv::Mat& output) {
  if (output.dims != 4 || output.type() != CV_32F || output.size[0] != 1) return false;
  const double down = static_cast<double>(input.size[2]) / output.size[2];
  const double across = static_cast<double>(input.size[3]) / output.size[3];
  return output.size[2] > 1 && std::max(down, across) < 1.15 * std::min(down, across);
}

std::string shape_of(const cv::Mat& blob) {
  return fmt::format("{}", fmt::join(blob.size.p, blob.size.p + blob.dims, "x"));
}

/// OpenCV's reason, on one line.
std::string reason_of(const cv::Exception& error) {
  std::string reason = error.err.substr(0, 300);
  std::erase_if(reason, [](char letter) { return letter == '\n' || letter == '>'; });
  return reason;
}

}  // namespace

Eigen::RowVectorXf DescriptorImage::at(float u, float v) const {
  const float x = std::clamp((u + 0.5F) / stride.x() - 0.5F, 0.0F, columns - 1.0F);
  const float y = std::clamp((v + 0.5F) / stride.y() - 0.5F, 0.0F, rows - 1.0F);
  const auto left = static_cast<int>(x);
  const auto top = static_cast<int>(y);
  const auto cell = [&](int dx, int dy) {
    return cells.row(std::min(top + dy, rows - 1) * columns + std::min(left + dx, columns - 1));
  };
  const float s = x - left;
  const float t = y - top;
  return (1 - t) * ((1 - s) * cell(0, 0) + s * cell(1, 0)) + t * ((1 - s) * cell(0, 1) + s * cell(1, 1));
}

/// An OpenCV network holds its activations, so each thread needs its own.
struct DescriptorNetwork::Instances : tbb::concurrent_queue<cv::dnn::Net> {};

DescriptorNetwork::DescriptorNetwork(std::string onnx, std::string name)
    : onnx_(std::move(onnx)), name_(std::move(name)), idle_(std::make_shared<Instances>()) {
  if (onnx_.empty()) reject_file(name_, "is empty");
  if (onnx_.starts_with("PK")) reject_file(name_, "is an archive, as PyTorch saves them; export it as ONNX");
  cv::utils::logging::setLogLevel(cv::utils::logging::LOG_LEVEL_SILENT);  // It would repeat each exception.
  Image<Rgb> probe(320, 240);
  cv::RNG(1).fill(as_mat(probe), cv::RNG::UNIFORM, 0, 256);
  dimensions_ = describe(probe).cells.cols();
}

DescriptorImage DescriptorNetwork::describe(const Image<Rgb>& image) const {
  const cv::Mat input = to_input(image);
  cv::dnn::Net net;
  cv::Mat output;
  try {
    if (!idle_->try_pop(net)) net = cv::dnn::readNetFromONNX(onnx_.data(), onnx_.size());
  } catch (const cv::Exception& error) {
    reject_file(name_, "is not an ONNX network that OpenCV {} reads (opset 11 is safest): {}", CV_VERSION,
                reason_of(error));
  }
  try {
    net.setInput(input);
    output = net.forward();
  } catch (const cv::Exception& error) {
    reject_file(name_, "does not take one RGB image of {}: {}", shape_of(input), reason_of(error));
  }
  if (!is_grid_over(input, output) || output.size[1] > limits::kDescriptorLength) {
    reject_file(name_, "turns an image of {} into {}, but must give 1xDxhxw, with one stride and D up to {}",
                shape_of(input), shape_of(output), limits::kDescriptorLength);
  }
  const int rows = output.size[2];
  const int columns = output.size[3];
  DescriptorImage described{
      columns, rows,
      Eigen::Vector2f(input.size[3], input.size[2]).cwiseQuotient(Eigen::Vector2f(columns, rows)),
      Eigen::Map<const Eigen::MatrixXf>(output.ptr<float>(), Eigen::Index{rows} * columns, output.size[1])};
  if (!described.cells.allFinite()) reject_file(name_, "gives descriptors that are not finite");
  idle_->push(net);
  return described;
}

}  // namespace reconstruct
