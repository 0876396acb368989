#include "io/images/image_file.h"

#include <opencv2/imgproc.hpp>

#include "core/error.h"
#include "core/limits.h"
#include "core/opencv_view.h"
#include "io/byte_reader.h"
#include "io/images/codecs.h"

namespace reconstruct {

cv::Mat decode_image_bytes(std::string_view bytes, int enough_width) {
  if (bytes.starts_with("\x89PNG")) return decode_png(bytes);
  if (bytes.starts_with("\xFF\xD8")) return decode_jpeg(bytes, enough_width);
  if (bytes.starts_with("II") || bytes.starts_with("MM")) return decode_tiff(bytes);
  if (bytes.starts_with("v/1\x01")) return decode_exr(bytes);
  if (bytes.starts_with("P5") || bytes.starts_with("P6")) return decode_pnm(bytes);
  if (bytes.starts_with("\x93NUMPY")) return decode_npy(bytes);
  if (bytes.starts_with("PK\x03\x04")) return decode_npz(bytes);
  reject("{}", bytes.empty() ? "is empty" : "is not a PNG, JPEG, TIFF, EXR, PGM, PPM or NumPy image");
}

cv::Mat decode_image(const fs::path& file, int enough_width) {
  return naming(file, [&] {
    return holds_bare_values(file) ? decode_bare_values(read_file(file))
                                   : decode_image_bytes(read_file(file), enough_width);
  });
}

cv::Mat allocate_image(long long width, long long height, int type) {
  if (!limits::is_image_size(width, height)) {
    reject("is {}x{}; the limits are {} pixels a side and {} in all", width, height, limits::kImageSide,
           limits::kImagePixels);
  }
  return cv::Mat(static_cast<int>(height), static_cast<int>(width), type);
}

Image<Rgb> read_colour_image(const fs::path& file) { return to_colour(decode_image(file)); }

Image<Rgb> to_colour(cv::Mat read) {
  if (read.depth() != CV_8U) read.convertTo(read, CV_8U, read.depth() == CV_16U ? 1.0 / 257 : 255);
  if (read.channels() != 3 || !read.isContinuous()) {
    const int step = read.channels() >= 3 ? 1 : 0;  // Grey goes into every channel; alpha is dropped.
    cv::Mat rgb(read.size(), CV_8UC3);
    cv::mixChannels(read, rgb, std::vector{0, 0, step, 1, 2 * step, 2});
    read = rgb;
  }
  // An image that is constructed with a size is cleared first, which costs more than the copy.
  Image<Rgb> image;
  image.width = read.cols;
  image.height = read.rows;
  image.pixels.assign(read.ptr<Rgb>(), read.ptr<Rgb>() + read.total());
  return image;
}

void write_png(const fs::path& file, const Image<Rgb>& image) { write_file(file, encode_png(as_mat(image))); }

void write_png(const fs::path& file, const Image<uint16_t>& image) {
  write_file(file, encode_png(as_mat(image)));
}

}  // namespace reconstruct
