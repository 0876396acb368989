#pragma once

#include "core/image.h"
#include "io/file.h"

namespace reconstruct {

/// Throws InputError, naming the file and the cause.
Image<Rgb> read_colour_image(const fs::path& file);

void write_png(const fs::path& file, const Image<Rgb>& image);
void write_png(const fs::path& file, const Image<uint16_t>& image);

}  // namespace reconstruct
