#include "io/results/frame_file.h"

#include <zstd.h>

#include <cstring>
#include <memory>
#include <opencv2/core.hpp>
#include <opencv2/imgproc.hpp>

#include "core/error.h"
#include "core/limits.h"
#include "core/opencv_view.h"

namespace reconstruct {
namespace {

struct FrameHeader {
  std::array<char, 4> magic{'R', 'F', 'R', '1'};  ///< The digit is the format's version.
  int32_t width = 0;
  int32_t height = 0;
  float metres_per_unit = 0;
};

/// Appends rows of bytes as one Zstandard frame of differences from the row above.
void append_plane(const cv::Mat& plane, std::string& out) {
  thread_local const std::unique_ptr<ZSTD_CCtx, size_t (*)(ZSTD_CCtx*)> context(ZSTD_createCCtx(),
                                                                                ZSTD_freeCCtx);
  const size_t stride = plane.step;
  const uint8_t* in = plane.data;
  std::vector<uint8_t> differences(in, in + stride * plane.rows);
  uint8_t* difference = differences.data();
  for (size_t i = stride, end = differences.size(); i < end; ++i) difference[i] -= in[i - stride];

  const size_t start = out.size();
  out.resize(start + ZSTD_compressBound(differences.size()));
  // An image's only repeats are runs. A search for others takes half of the time, and gains under 1%.
  for (const auto& [parameter, value] :
       {std::pair(ZSTD_c_compressionLevel, 1), {ZSTD_c_hashLog, 6}, {ZSTD_c_minMatch, 7}})
    ZSTD_CCtx_setParameter(context.get(), parameter, value);
  out.resize(start +
             ZSTD_compress2(context.get(), &out[start], out.size() - start, difference, differences.size()));
}

/// Fills `plane` from the front of `bytes`, and drops what it read.
void take_plane(std::string_view& bytes, const cv::Mat& plane, const fs::path& file) {
  thread_local const std::unique_ptr<ZSTD_DCtx, size_t (*)(ZSTD_DCtx*)> context(ZSTD_createDCtx(),
                                                                                ZSTD_freeDCtx);
  const size_t stride = plane.step;
  const size_t size = stride * plane.rows;
  const size_t packed = ZSTD_findFrameCompressedSize(bytes.data(), bytes.size());
  if (ZSTD_isError(packed) != 0 ||
      ZSTD_decompressDCtx(context.get(), plane.data, size, bytes.data(), packed) != size)
    reject_file(file, "is damaged");
  bytes.remove_prefix(packed);
  for (uint8_t *row = plane.data + stride, *end = plane.data + size; row < end; row += stride) {
    const uint8_t* above = row - stride;
    for (size_t i = 0; i < stride; ++i) row[i] += above[i];
  }
}

cv::Size chroma_size(int width, int height) { return {(width + 1) / 2, (height + 1) / 2}; }

}  // namespace

std::string encode_frame(const Frame& frame, float max_depth) {
  if (!frame.has_colour()) return encode_frame(with_pixels(frame), max_depth);
  const FrameHeader header{
      .width = frame.grey.width, .height = frame.grey.height, .metres_per_unit = max_depth / 65535};
  const int width = header.width;
  Image<uint8_t> high(width, header.height);
  Image<uint8_t> low(width, header.height);
  for (int y = 0; y < header.height; ++y) {
    const float* inverse_depth = frame.inverse_depth.row(y);
    uint8_t* high_row = high.row(y);
    uint8_t* low_row = low.row(y);
    for (int x = 0; x < width; ++x) {
      const float units = 1 / (std::max(inverse_depth[x], 1e-9F) * header.metres_per_unit) + 0.5F;
      const int rounded = static_cast<int>(units < 65536 ? units : 0.0F);
      high_row[x] = rounded >> 8;
      low_row[x] = rounded;
    }
  }
  cv::Mat small;
  cv::resize(as_mat(frame.colour), small, chroma_size(width, header.height), 0, 0, cv::INTER_AREA);
  cv::cvtColor(small, small, cv::COLOR_RGB2YCrCb);
  std::vector<cv::Mat> channels;
  cv::split(small, channels);

  std::string bytes(bytes_of(&header));
  for (const cv::Mat& plane : {as_mat(high), as_mat(low), as_mat(frame.grey), channels[1], channels[2]})
    append_plane(plane, bytes);
  return bytes;
}

Frame decode_frame(std::string_view content, const fs::path& file, WithColour with_colour) {
  FrameHeader header;
  if (content.size() < sizeof header || !content.starts_with(bytes_of(&header.magic)))
    reject_file(file, "is not a frame of this format version");
  std::memcpy(&header, content.data(), sizeof header);
  const int width = header.width;
  const int height = header.height;
  if (!limits::is_image_size(width, height)) reject_file(file, "is damaged");
  std::string_view bytes = content.substr(sizeof header);

  Frame frame{{width, height}, {width, height}, {}};
  const Image<uint8_t> high(width, height);
  const Image<uint8_t> low(width, height);
  for (const cv::Mat& plane : {as_mat(high), as_mat(low), as_mat(frame.grey)}) take_plane(bytes, plane, file);
  const float units_per_metre = 1 / header.metres_per_unit;
  for (int y = 0; y < height; ++y) {
    const uint8_t* high_row = high.row(y);
    const uint8_t* low_row = low.row(y);
    float* inverse_depth = frame.inverse_depth.row(y);
    for (int x = 0; x < width; ++x) {
      const auto units = static_cast<float>(high_row[x] << 8 | low_row[x]);
      inverse_depth[x] = units > 0 ? units_per_metre / units : 0;
    }
  }
  if (with_colour == WithColour::kNo) return frame;

  std::vector<cv::Mat> channels{as_mat(frame.grey), {}, {}};
  for (const int channel : {1, 2}) {
    const cv::Mat small(chroma_size(width, height), CV_8U);
    take_plane(bytes, small, file);
    cv::resize(small, channels[channel], {width, height});
  }
  cv::Mat merged;
  cv::merge(channels, merged);
  frame.colour = {width, height};
  cv::cvtColor(merged, as_mat(frame.colour), cv::COLOR_YCrCb2RGB);
  return frame;
}

}  // namespace reconstruct
