// Formats that store their samples as they are.
#include <algorithm>
#include <bit>
#include <span>

#include "core/limits.h"
#include "io/byte_reader.h"
#include "io/containers/archive.h"
#include "io/images/codecs.h"
#include "io/text.h"

namespace reconstruct {
namespace {

/// The text between `open` and the next `close` after `key`.
std::string_view value_after(std::string_view header, std::string_view key, char open, char close) {
  const size_t at = header.find(key);
  const size_t start = at == std::string_view::npos ? at : header.find(open, at + key.size());
  if (start == std::string_view::npos) reject("is a NumPy file without {}", key);
  return header.substr(start + 1, header.find(close, start + 1) - start - 1);
}

long long image_size_from(std::string_view text) {
  const double size = parse_number(text).value_or(0);
  return size > 0 && size < 1e9 ? static_cast<long long>(size) : 0;
}

}  // namespace

cv::Mat image_from_rows(std::string_view bytes, long long width, long long height, int type, size_t stride,
                        bool big_endian) {
  if (!limits::is_image_size(width, height))
    return allocate_image(width, height, type);  // Which says why not.
  const size_t row_bytes = width * CV_ELEM_SIZE(type);
  if (stride == 0) stride = row_bytes;
  if (stride < row_bytes || bytes.size() < (height - 1) * stride + row_bytes)
    reject("holds too few bytes for {}x{} pixels", width, height);
  cv::Mat image = allocate_image(width, height, type);
  for (int y = 0; y < height; ++y) std::copy_n(&bytes[y * stride], row_bytes, image.ptr<char>(y));
  const size_t sample_bytes = image.elemSize1();
  for (uint8_t* sample = image.data; big_endian && sample < image.dataend; sample += sample_bytes)
    std::reverse(sample, sample + sample_bytes);
  return image;
}

cv::Mat decode_pnm(std::string_view bytes) {
  constexpr std::string_view kSpace = " \t\r\n";
  std::vector<long long> numbers;  // Width, height and the largest value.
  size_t at = 2;
  while (numbers.size() < 3) {
    at = bytes.find_first_not_of(kSpace, at);
    const bool is_comment = at < bytes.size() && bytes[at] == '#';
    const size_t end = is_comment ? bytes.find('\n', at) : bytes.find_first_of(kSpace, at);
    if (end == std::string_view::npos) reject("is cut short");
    if (!is_comment) numbers.push_back(image_size_from(bytes.substr(at, end - at)));
    at = end;
  }
  const int type = CV_MAKETYPE(numbers[2] > 255 ? CV_16U : CV_8U, bytes[1] == '6' ? 3 : 1);
  return image_from_rows(bytes.substr(at + 1), numbers[0], numbers[1], type, 0, true);
}

cv::Mat decode_npy(std::string_view bytes) {
  static constexpr std::array<std::pair<std::string_view, int>, 8> kTypes{{{"u1", CV_8U},
                                                                           {"u2", CV_16U},
                                                                           {"i2", CV_16S},
                                                                           {"i4", CV_32S},
                                                                           {"i8", CV_64F},
                                                                           {"f2", CV_16F},
                                                                           {"f4", CV_32F},
                                                                           {"f8", CV_64F}}};
  ByteReader reader(bytes);
  const char version = reader.take(8)[6];
  const std::string_view header = version == 1 ? reader.counted<uint16_t>() : reader.counted<uint32_t>();
  const std::string_view type = value_after(header, "'descr'", '\'', '\'');
  const std::vector<std::string_view> shape = split_fields(value_after(header, "'shape'", '(', ')'));
  const long long channels = shape.size() == 3 ? image_size_from(shape[2]) : shape.size() == 2 ? 1 : 0;
  const auto* known = std::find_if(kTypes.begin(), kTypes.end(), [&](const auto& entry) {
    return type.size() == 3 && type.ends_with(entry.first);
  });
  if (known == kTypes.end() || channels < 1 || channels > 4 || contains_any(header, {"True"}))
    reject("is not a NumPy image: it must be height x width, in C order, of whole numbers or floats");
  cv::Mat image = image_from_rows(reader.rest(), image_size_from(shape[1]), image_size_from(shape[0]),
                                  CV_MAKETYPE(known->second, static_cast<int>(channels)), 0, type[0] == '>');
  if (type.ends_with("i8")) {  // OpenCV has no such type.
    for (double& value : std::span(image.ptr<double>(), image.total() * channels))
      value = std::bit_cast<int64_t>(value);
  }
  return image;
}

cv::Mat decode_npz(std::string_view bytes) {
  std::map<std::string, std::string> arrays = unzip(bytes);
  std::string names;
  for (const auto& [name, content] : arrays)
    names += fmt::format("{}'{:.40}'", names.empty() ? "" : ", ", name);
  if (arrays.contains("depth.npy")) return decode_npy(arrays["depth.npy"]);
  if (arrays.size() > 1)
    std::erase_if(arrays,
                  [](const auto& array) { return !contains_any(lower_case(array.first), {"depth"}); });
  if (arrays.size() != 1 || !arrays.begin()->second.starts_with("\x93NUMPY"))
    reject("has no single NumPy array of depth, but {:.200}; name that one 'depth'",
           names.empty() ? "nothing" : names);
  return decode_npy(arrays.begin()->second);
}

}  // namespace reconstruct
