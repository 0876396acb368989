#pragma once

#include <opencv2/core/mat.hpp>

#include "core/image.h"
#include "io/file.h"
#include "reconstruct/rig.h"

namespace reconstruct {

struct RecordedDepth {
  Image<float> values;  ///< In the dataset's units; 0 where invalid.
  bool is_float = false;
};

/// From an image, or from ICL-NUIM's text of ray lengths, which needs the camera and its size. Throws
/// InputError.
RecordedDepth read_depth(const fs::path& file, const Camera& camera);

/// From decoded samples. Throws InputError, with the cause alone, when they are a picture.
RecordedDepth to_depth(cv::Mat image);

inline bool is_ray_length_file(const fs::path& file) {
  return file.extension() == ".depth" || file.extension() == ".DEPTH";
}

}  // namespace reconstruct
