#pragma once

#include "io/images/depth_file.h"
#include "io/recordings/dataset.h"

namespace reconstruct {

/// Notes the state of every file, against which it is checked whenever a frame is read.
void watch_files(Dataset& dataset);

/// `camera` is for ICL-NUIM's ray lengths. Both throw InputError, naming the image.
RecordedDepth depth_of(const FrameFiles& files, const Camera& camera);
/// Empty for a frame without a photograph.
Image<Rgb> colour_of(const FrameFiles& files, int enough_width = 0);

}  // namespace reconstruct
