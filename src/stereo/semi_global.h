#pragma once

#include <opencv2/core/mat.hpp>

namespace reconstruct {

/// Semi-global matching (Hirschmüller 2008) of the gradients along the rows of two rectified images. `range`
/// is the number of disparities, a multiple of 16. Each row of the second image is mirrored, and followed by
/// `range` more values. Returns the disparities of `first` in sixteenths of a pixel; negative where none
/// stands out.
cv::Mat1s match_semi_globally(const cv::Mat1s& first, const cv::Mat1s& mirrored_second, int range);

}  // namespace reconstruct
