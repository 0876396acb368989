#pragma once

#include <map>

#include "core/detection.h"
#include "io/file.h"

namespace reconstruct {

struct DetectionsFile {
  std::map<int, std::string> names;                  ///< By label.
  std::map<double, std::vector<Detection>> by_time;  ///< In pixels of the colour images as recorded.

  /// Throws InputError when no frame has any.
  DetectionsByFrame of_frames(const std::vector<double>& frame_times) const;

  fs::path file;
};

/// Rows of `timestamp x0 y0 x1 y1 class score`. If every class is a whole number, that is its label;
/// otherwise the names are numbered from 0 in alphabetical order.
DetectionsFile read_detections(const fs::path& file);

}  // namespace reconstruct
