#include "io/images/depth_file.h"

#include <algorithm>
#include <cmath>

#include "core/error.h"
#include "io/byte_reader.h"
#include "io/images/codecs.h"
#include "io/text.h"

namespace reconstruct {
namespace {

RecordedDepth read_ray_lengths(const fs::path& file, const Camera& camera) {
  std::string text = read_text(file);
  std::replace(text.begin(), text.end(), '\n', ' ');
  const std::vector<std::string_view> fields = split_fields(text);
  if (std::ssize(fields) != camera.pixels())
    reject_file(file, "holds {} numbers, but the images have {} pixels", fields.size(), camera.pixels());
  Image<float> depth(camera.width, camera.height);
  for (int i = 0; i < camera.pixels(); ++i) {
    const std::optional<double> length = parse_number(fields[i]);
    if (!length) reject_file(file, "'{:.40}' is not a number", fields[i]);
    const auto [row, column] = std::div(i, camera.width);
    const float across = (column - camera.cx) * (1 / camera.fx);
    const float down = (row - camera.cy) * (1 / camera.fy);
    depth.pixels[i] =
        *length > 0 && *length < 1e6 ? *length / std::sqrt(across * across + down * down + 1) : 0;
  }
  return {std::move(depth), true};
}

template <class Sample>
Image<float> valid_values(const cv::Mat& image) {
  constexpr float kSaturated = 65535;  // Some sensors write this for "no measurement".
  Image<float> depth(image.cols, image.rows);
  const auto* in = image.ptr<Sample>();
  float* out = depth.pixels.data();
  for (size_t i = 0, count = depth.pixels.size(); i < count; ++i) {
    const auto value = static_cast<float>(in[i]);
    out[i] = value > 0 && value < kSaturated ? value : 0;
  }
  return depth;
}

}  // namespace

RecordedDepth read_depth(const fs::path& file, const Camera& camera) {
  if (is_ray_length_file(file)) return read_ray_lengths(file, camera);
  return naming(file, [&] { return to_depth(decode_image(file)); });
}

RecordedDepth to_depth(cv::Mat image) {
  if (image.depth() == CV_16F) image.convertTo(image, CV_32F);
  if (image.type() == CV_16UC1) return {valid_values<uint16_t>(image), false};
  if (image.type() == CV_16SC1) return {valid_values<int16_t>(image), false};
  if (image.type() == CV_32SC1) return {valid_values<int32_t>(image), false};
  if (image.type() == CV_32FC1) return {valid_values<float>(image), true};
  if (image.type() == CV_64FC1) return {valid_values<double>(image), true};
  reject(
      "is {}, not measured depth, and no flag can recover that. Export depth as 16-bit grey PNG, or "
      "as float TIFF or EXR",
      image.channels() > 2     ? "a colourised picture"
      : image.depth() == CV_8U ? "an 8-bit picture"
                               : "an image with transparency");
}

}  // namespace reconstruct
