#pragma once

#include <opencv2/core/mat.hpp>

namespace reconstruct {

struct Disparity {
  cv::Mat1f pixels;      ///< u_left − u_right, for each pixel of the left image; 0 for none.
  cv::Mat1b confidence;  ///< 0 low, 1 medium, 2 high.
};

/// Semi-global matching of two rectified images, up to a fifth of their width. Confidence is low where
/// matching from the right disagrees, across the edges of surfaces, and where there is no texture to match.
Disparity match_rows(const cv::Mat1b& left, const cv::Mat1b& right);

}  // namespace reconstruct
