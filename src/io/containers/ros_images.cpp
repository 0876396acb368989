// The encodings and transports of ROS images.
#include <opencv2/imgproc.hpp>

#include "io/byte_reader.h"
#include "io/containers/chunks.h"
#include "io/containers/ros_messages.h"
#include "io/images/codecs.h"
#include "io/text.h"

namespace reconstruct {
namespace {

struct RosEncoding {
  std::string_view name;
  int type;
  int to_rgb = -1;         ///< OpenCV's conversion, if any.
  bool is_planar = false;  ///< Its chroma follows its luma, in half as many rows again.
};

// OpenCV names a Bayer pattern by its second row and column, ROS by its first.
constexpr std::array<RosEncoding, 30> kRosEncodings{{{"rgb8", CV_8UC3},
                                                     {"rgba8", CV_8UC4},
                                                     {"bgr8", CV_8UC3, cv::COLOR_BGR2RGB},
                                                     {"8uc3", CV_8UC3, cv::COLOR_BGR2RGB},
                                                     {"bgra8", CV_8UC4, cv::COLOR_BGRA2RGB},
                                                     {"8uc4", CV_8UC4, cv::COLOR_BGRA2RGB},
                                                     {"rgb16", CV_16UC3},
                                                     {"bgr16", CV_16UC3, cv::COLOR_BGR2RGB},
                                                     {"mono8", CV_8U},
                                                     {"8uc1", CV_8U},
                                                     {"mono16", CV_16U},
                                                     {"16uc1", CV_16U},
                                                     {"z16", CV_16U},
                                                     {"32fc1", CV_32F},
                                                     {"yuv422", CV_8UC2, cv::COLOR_YUV2RGB_UYVY},
                                                     {"uyvy", CV_8UC2, cv::COLOR_YUV2RGB_UYVY},
                                                     {"yuv422_yuy2", CV_8UC2, cv::COLOR_YUV2RGB_YUY2},
                                                     {"yuyv", CV_8UC2, cv::COLOR_YUV2RGB_YUY2},
                                                     {"bayer_rggb8", CV_8U, cv::COLOR_BayerBG2RGB},
                                                     {"bayer_bggr8", CV_8U, cv::COLOR_BayerRG2RGB},
                                                     {"bayer_gbrg8", CV_8U, cv::COLOR_BayerGR2RGB},
                                                     {"bayer_grbg8", CV_8U, cv::COLOR_BayerGB2RGB},
                                                     {"bayer_rggb16", CV_16U, cv::COLOR_BayerBG2RGB},
                                                     {"bayer_bggr16", CV_16U, cv::COLOR_BayerRG2RGB},
                                                     {"bayer_gbrg16", CV_16U, cv::COLOR_BayerGR2RGB},
                                                     {"bayer_grbg16", CV_16U, cv::COLOR_BayerGB2RGB},
                                                     {"nv12", CV_8U, cv::COLOR_YUV2RGB_NV12, true},
                                                     {"nv21", CV_8U, cv::COLOR_YUV2RGB_NV21, true},
                                                     {"i420", CV_8U, cv::COLOR_YUV2RGB_I420, true},
                                                     {"y8", CV_8U}}};

const RosEncoding* find_encoding(std::string_view name) {
  const auto* found = std::ranges::find(kRosEncodings, name, &RosEncoding::name);
  return found == kRosEncodings.end() ? nullptr : found;
}

cv::Mat decode_plain(const ImageMessage& message) {
  if (message.encoding == "mjpg" || message.encoding == "mjpeg") return decode_jpeg(message.data);
  const RosEncoding* known = find_encoding(message.encoding);
  if (known == nullptr) reject("has the encoding '{:.40}', which is not supported", message.encoding);
  const auto& [name, type, to_rgb, is_planar] = *known;
  if (((type == CV_8UC2 || is_planar) && message.width % 2 != 0) || (is_planar && message.height % 2 != 0))
    reject("has an odd size, which {} cannot have", name);
  cv::Mat image = is_planar ? image_from_rows(message.data, message.width, message.height * 3LL / 2, type)
                            : image_from_rows(message.data, message.width, message.height, type,
                                              message.stride, message.big_endian);
  if (to_rgb >= 0) cv::cvtColor(image, image, to_rgb);
  return image;
}

/// In spite of its name, the transport `zstd` packs with gzip, except in its newest releases.
cv::Mat decode_packed_rows(ImageMessage message) {
  const char* method = message.data.starts_with("\x1F\x8B")   ? "gzip"
                       : message.data.starts_with("\x28\xB5") ? "zstd"
                                                              : "zlib";
  const std::string rows = decompress(method, message.data, uint64_t{message.stride} * message.height);
  message.data = rows;
  return decode_plain(message);
}

/// Numbers in groups of three bits, lowest first, each with a fourth that says whether more follow. Eight
/// groups fill a word from its top.
class RvlNumbers {
 public:
  explicit RvlNumbers(ByteReader reader) : reader_(reader) {}

  uint32_t next() {
    uint32_t number = 0;
    for (int shift = 0; shift < 32; shift += 3) {
      if (groups_left_ == 0) std::tie(word_, groups_left_) = std::pair(reader_.read<uint32_t>(), 8);
      const uint32_t group = word_ >> 4 * --groups_left_;
      number |= (group & 7) << shift;
      if ((group & 8) == 0) return number;
    }
    reject("is damaged RVL data");
  }

 private:
  ByteReader reader_;
  uint32_t word_ = 0;
  int groups_left_ = 0;
};

/// Wilson 2017: runs of zeros and of values take turns, and each value is a zigzag-coded step from the last.
cv::Mat decode_rvl(ByteReader reader) {
  const auto [width, height] = reader.read<std::array<uint32_t, 2>>();
  cv::Mat1w image = allocate_image(width, height, CV_16U);
  RvlNumbers numbers(reader);
  uint16_t value = 0;
  bool in_zeros = true;
  for (size_t done = 0; done < image.total(); in_zeros = !in_zeros) {
    const size_t end = done + numbers.next();
    if (end > image.total()) reject("is damaged RVL data");
    for (; done < end; ++done) {
      const uint32_t step = in_zeros ? 0 : numbers.next();
      value += step % 2 == 0 ? step / 2 : ~(step / 2);
      image[0][done] = in_zeros ? 0 : value;
    }
  }
  return image;
}

/// Floats are stored as the 16-bit inverse depth v, with z = a/(v − b).
cv::Mat decode_compressed_depth(const ImageMessage& message) {
  ByteReader reader(message.data);
  reader.take(4);
  const auto [a, b] = reader.read<std::array<float, 2>>();
  cv::Mat stored =
      contains_any(message.encoding, {"rvl"}) ? decode_rvl(reader) : decode_image_bytes(reader.rest());
  if (!message.encoding.starts_with("32fc1") || stored.type() != CV_16U) return stored;
  cv::Mat1f metres(stored.size());
  std::transform(stored.begin<uint16_t>(), stored.end<uint16_t>(), metres.begin(),
                 [a = a, b = b](uint16_t v) { return v == 0 ? 0 : a / (v - b); });
  return metres;
}

}  // namespace

cv::Mat ImageMessage::decode() const {
  if (!compressed) return decode_plain(*this);
  if (rows_are_packed) return decode_packed_rows(*this);
  // Some drivers leave out the header of compressedDepth.
  if (contains_any(encoding, {"compresseddepth"}) && !data.starts_with("\x89PNG"))
    return decode_compressed_depth(*this);
  cv::Mat image = decode_image_bytes(data);
  // The transport hands its pixels to an encoder that expects BGR, and notes when they were not.
  if (image.channels() == 3 && encoding.ends_with("compressed rgb8"))
    cv::cvtColor(image, image, cv::COLOR_BGR2RGB);
  // A mosaic is stored as a grey image, under the name of its pattern.
  const RosEncoding* source = find_encoding(std::string_view(encoding).substr(0, encoding.find(';')));
  if (encoding.starts_with("bayer") && (image.type() == CV_8U || image.type() == CV_16U)) {
    if (source == nullptr) reject("has the encoding '{:.40}', which is not supported", encoding);
    cv::cvtColor(image, image, source->to_rgb);
  }
  return image;
}

}  // namespace reconstruct
