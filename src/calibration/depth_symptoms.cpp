#include "calibration/depth_symptoms.h"

#include <opencv2/core.hpp>

#include "kernels/scalar.h"

namespace reconstruct {
namespace {

/// The places at which a row, read from the left, passes from nearly `most` to nearly 0.
int count_wraps(const cv::Mat1f& ranges, float most) {
  constexpr float kNearly = 0.04F;  // A pixel on a slanted wall spans about a third of this.
  int count = 0;
  for (int y = 0; y < ranges.rows; ++y) {
    for (int x = 2; x + 1 < ranges.cols; ++x) {
      const float* at = &ranges(y, x);
      if (at[-1] > (1 - kNearly) * most && at[0] > 0 && at[0] < kNearly * most && at[-2] < at[-1] &&
          at[0] < at[1] && at[1] < 2 * kNearly * most)
        ++count;
    }
  }
  return count;
}

}  // namespace

bool has_filled_holes(const Image<float>& depth) {
  constexpr int kLongRun = 16;          // pixels
  constexpr double kLeastShare = 0.02;  // Of the image.
  int streaked = 0;
  for (int y = 1; y + 1 < depth.height; ++y) {
    const float* row = depth.row(y);
    for (int x = 1, run = 0; x < depth.width; ++x) {
      const float above = depth.row(y - 1)[x];
      const float below = depth.row(y + 1)[x];
      const bool stands_out = std::min({row[x], above, below}) > 0 && (row[x] - above) * (row[x] - below) > 0;
      run = row[x] == row[x - 1] && stands_out ? run + 1 : 0;
      if (run >= kLongRun) streaked += run == kLongRun ? run : 1;
    }
  }
  return streaked > kLeastShare * depth.pixels.size();
}

bool has_wrapped_range(const Image<float>& depth, const Camera& camera) {
  cv::Mat1f ranges(depth.height, depth.width);
  float most = 0;
  for (int y = 0; y < depth.height; ++y) {
    for (int x = 0; x < depth.width; ++x) {
      const kernels::Vec3 ray = kernels::scalar::pixel_ray(camera, x, y);
      const float z = depth.row(y)[x];
      ranges(y, x) = z > 0 ? z * std::sqrt(dot(ray, ray)) : 0;
      most = std::max(most, ranges(y, x));
    }
  }
  int wraps = 0;
  for (int turn = 0; turn < 4; ++turn) {
    wraps += count_wraps(ranges, most);
    cv::rotate(ranges.clone(), ranges, cv::ROTATE_90_CLOCKWISE);
  }
  // Chance makes a few, and a surface that crosses the limit makes a line.
  return wraps > depth.width / 4;
}

}  // namespace reconstruct
