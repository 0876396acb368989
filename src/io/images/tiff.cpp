#include <tiffio.h>

#include <memory>
#include <sstream>
#include <tiffio.hxx>

#include "core/error.h"
#include "io/images/codecs.h"

namespace reconstruct {
namespace {

int sample_type(TIFF* tiff) {
  uint16_t bits = 0;
  uint16_t format = 0;
  uint16_t channels = 0;
  uint16_t planes = 0;
  TIFFGetFieldDefaulted(tiff, TIFFTAG_BITSPERSAMPLE, &bits);
  TIFFGetFieldDefaulted(tiff, TIFFTAG_SAMPLEFORMAT, &format);
  TIFFGetFieldDefaulted(tiff, TIFFTAG_SAMPLESPERPIXEL, &channels);
  TIFFGetFieldDefaulted(tiff, TIFFTAG_PLANARCONFIG, &planes);
  const bool interleaved = channels == 1 || (channels > 1 && channels <= 4 && planes == PLANARCONFIG_CONTIG);
  if (interleaved && format == SAMPLEFORMAT_IEEEFP && (bits == 32 || bits == 64))
    return CV_MAKETYPE(bits == 32 ? CV_32F : CV_64F, channels);
  if (interleaved && format == SAMPLEFORMAT_UINT && (bits == 8 || bits == 16))
    return CV_MAKETYPE(bits == 8 ? CV_8U : CV_16U, channels);
  // No depth in whole units reaches 2³¹, so unsigned samples of 32 bits can be taken as signed.
  if (interleaved && (format == SAMPLEFORMAT_INT || format == SAMPLEFORMAT_UINT) &&
      (bits == 16 || bits == 32))
    return CV_MAKETYPE(bits == 16 ? CV_16S : CV_32S, channels);
  reject(
      "is a TIFF with {} channel(s) of {} bits; supported are interleaved samples of 8, 16 or 32 bits, and "
      "floats",
      channels, bits);
}

void read_tiles(TIFF* tiff, cv::Mat& image) {
  uint32_t width = 0;
  uint32_t height = 0;
  TIFFGetField(tiff, TIFFTAG_TILEWIDTH, &width);
  TIFFGetField(tiff, TIFFTAG_TILELENGTH, &height);
  const cv::Mat tile = allocate_image(width, height, image.type());
  for (int top = 0; top < image.rows; top += tile.rows) {
    for (int left = 0; left < image.cols; left += tile.cols) {
      if (TIFFReadEncodedTile(tiff, TIFFComputeTile(tiff, left, top, 0, 0), tile.data,
                              tile.step * tile.rows) < 0)
        reject("is a damaged TIFF");
      const cv::Rect area = cv::Rect(left, top, tile.cols, tile.rows) & cv::Rect({}, image.size());
      tile(area - area.tl()).copyTo(image(area));
    }
  }
}

}  // namespace

cv::Mat decode_tiff(std::string_view bytes) {
  [[maybe_unused]] static const bool silenced =
      (TIFFSetWarningHandler(nullptr), TIFFSetErrorHandler(nullptr), true);
  std::istringstream stream{std::string(bytes)};
  const std::unique_ptr<TIFF, void (*)(TIFF*)> tiff(TIFFStreamOpen("image", &stream), TIFFClose);
  if (!tiff) reject("is a damaged TIFF");
  uint32_t width = 0;
  uint32_t height = 0;
  TIFFGetField(tiff.get(), TIFFTAG_IMAGEWIDTH, &width);
  TIFFGetField(tiff.get(), TIFFTAG_IMAGELENGTH, &height);
  cv::Mat image = allocate_image(width, height, sample_type(tiff.get()));
  if (TIFFIsTiled(tiff.get()) != 0) {
    read_tiles(tiff.get(), image);
    return image;
  }
  if (TIFFScanlineSize64(tiff.get()) != image.step)
    reject("is a TIFF with subsampled colour, which is not supported");
  for (int y = 0; y < image.rows; ++y) {
    if (TIFFReadScanline(tiff.get(), image.ptr(y), y) < 0) reject("is a damaged TIFF");
  }
  return image;
}

}  // namespace reconstruct
