#pragma once

#include <opencv2/core/mat.hpp>

#include "core/image.h"
#include "io/file.h"

namespace reconstruct {

/// Throws InputError, naming the file and the cause.
Image<Rgb> read_colour_image(const fs::path& file);

/// From any decoded samples.
Image<Rgb> to_colour(cv::Mat read);

void write_png(const fs::path& file, const Image<Rgb>& image);
void write_png(const fs::path& file, const Image<uint16_t>& image);

}  // namespace reconstruct
