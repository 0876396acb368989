#pragma once

#include <filesystem>
#include <opencv2/core/mat.hpp>
#include <string>
#include <string_view>

// Each decoder returns the stored samples (whole numbers or floats) with 1 to 4 channels in RGB order. It
// checks the size before it allocates, and throws InputError with the cause alone.
//
// OpenCV's imgcodecs is not used: it decodes PNG at a third of the speed, loads some 90 libraries at every
// start, and takes a truncated JPEG for a whole one.
namespace reconstruct {

cv::Mat decode_png(std::string_view bytes);
/// The same, but gives the stored numbers of an image with a palette, or with under 8 bits, as one channel.
cv::Mat decode_png_numbers(std::string_view bytes);
/// With `enough_width`, it may come at a half, a quarter or an eighth of its size, but no narrower than that.
cv::Mat decode_jpeg(std::string_view bytes, int enough_width = 0);
cv::Mat decode_tiff(std::string_view bytes);

/// One channel only: EXR is read for depth.
cv::Mat decode_exr(std::string_view bytes);

/// Binary PGM and PPM.
cv::Mat decode_pnm(std::string_view bytes);
/// A NumPy array of height × width, or height × width × channels.
cv::Mat decode_npy(std::string_view bytes);

/// The one image in a NumPy archive, or of several the one that is named for depth.
cv::Mat decode_npz(std::string_view bytes);

/// Depth without a header. Its size, type and byte order are those with which it is smoothest.
cv::Mat decode_bare_values(std::string_view bytes);
bool holds_bare_values(const std::filesystem::path& file);

/// Tells the format by the first bytes, and by the name only where there is no header. Its errors name the
/// file.
cv::Mat decode_image(const std::filesystem::path& file, int enough_width = 0);
/// The same in memory.
cv::Mat decode_image_bytes(std::string_view bytes, int enough_width = 0);

/// Copies rows of samples that lie `stride` bytes apart; 0 stands for no padding.
cv::Mat image_from_rows(std::string_view bytes, long long width, long long height, int type,
                        size_t stride = 0, bool big_endian = false);

/// For 8-bit RGB and 16-bit grey.
std::string encode_png(const cv::Mat& image);

/// For 8-bit RGB. `quality` is libjpeg's, up to 100.
std::string encode_jpeg(const cv::Mat& image, int quality);

/// Throws InputError past the limits on image size.
cv::Mat allocate_image(long long width, long long height, int type);

}  // namespace reconstruct
