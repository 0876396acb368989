#include "model/mixed_pixels.h"

#include <opencv2/imgproc.hpp>

#include "core/opencv_view.h"
#include "core/statistics.h"

namespace reconstruct {
namespace {

Plane unmixed(const Plane& inverse_depth, const Sensor& sensor) {
  constexpr int kRamp = 3;     // pixels, to either side
  constexpr float kSteep = 2;  // The tangent of 63°.
  const int width = inverse_depth.width();
  const ptrdiff_t stride = inverse_depth.in().stride;
  const float slope = 2 * kSteep / sensor.camera.fx;
  const float noise = kSigmas * sensor.depth_noise.level;
  cv::Mat1b mixed = cv::Mat1b::zeros(inverse_depth.height(), width);
  for (int y = kRamp + 1; y + kRamp + 1 < mixed.rows; ++y) {
    const float* row = inverse_depth.row(y);
    uint8_t* __restrict out = mixed[y];
    for (const ptrdiff_t step : {ptrdiff_t{1}, stride}) {
      for (int x = kRamp + 1; x + kRamp + 1 < width; ++x) {
        const auto change_at = [&](int pixels) {
          return std::abs(row[x + (pixels + 1) * step] - row[x + (pixels - 1) * step]);
        };
        const float before = row[x - step];
        const float after = row[x + step];
        // A pixel beside a clean edge lies on one side of it.
        const float between = std::min(std::abs(row[x] - before), std::abs(row[x] - after));
        const float limit =
            std::max(slope * row[x] + noise, 3 * std::max(change_at(-kRamp), change_at(kRamp)));
        const float change = std::min(before, after) > 0 ? std::abs(after - before) : 0;
        out[x] |= std::min(change, 8 * between) > limit ? 1 : 0;
      }
    }
  }
  // The ramp fades out over a further pixel.
  cv::dilate(mixed, mixed, {});
  Plane kept(width, mixed.rows);
  as_mat(inverse_depth).copyTo(as_mat(kept), mixed == 0);
  return kept;
}

}  // namespace

Frames without_mixed_pixels(const Frames& frames) {
  Frames cleared = frames;
  cleared.load = [frames](int position, WithColour colour) {
    Frame frame = frames.load(position, colour);
    frame.inverse_depth = unmixed(frame.inverse_depth, frames.sensor_at(position));
    return frame;
  };
  return cleared;
}

}  // namespace reconstruct
