#include "sensor/interpretation.h"

#include <opencv2/imgproc.hpp>

#include "core/opencv_view.h"

namespace reconstruct {
namespace {

template <class Pixel>
void mirror(Image<Pixel>& image) {
  for (int y = 0; y < image.height; ++y) std::reverse(image.row(y), image.row(y) + image.width);
}

void to_depth_along_z(const Camera& camera, Image<float>& lengths) {
  for (int y = 0; y < lengths.height; ++y) {
    const float down = (y - camera.cy) / camera.fy;
    for (int x = 0; x < lengths.width; ++x) {
      const float across = (x - camera.cx) / camera.fx;
      lengths.row(y)[x] /= std::sqrt(1 + across * across + down * down);
    }
  }
}

/// A morphological opening removes every bright spot that is smaller than its kernel, and leaves edges where
/// they are. A projector's dots are about a hundredth of the image wide.
void remove_dots(Image<Rgb>& colour) {
  const int side = std::max(colour.width / 64, 3) | 1;
  cv::morphologyEx(as_mat(colour), as_mat(colour), cv::MORPH_OPEN, cv::Mat1b::ones(side, side));
}

RecordedFrame interpreted(RecordedFrame frame, const Rig& rig, const Interpretation& as) {
  check_frame(frame);
  if (as.mirrored == Interpretation::Mirrored::kColour) mirror(frame.colour);
  if (as.mirrored == Interpretation::Mirrored::kDepth) {
    mirror(frame.depth);
    mirror(frame.confidence);
  }
  if (as.depth == Interpretation::Depth::kRayLength)
    to_depth_along_z(frame.depth_camera.value_or(rig.depth), frame.depth);
  if (as.depth == Interpretation::Depth::kInverse) {
    const auto product = static_cast<float>(std::pow(as.pivot * rig.depth_scale, 2));
    for (float& value : frame.depth.pixels) value = value > 0 ? product / value : 0;
  }
  if (as.has_dots && !frame.colour.empty()) remove_dots(frame.colour);
  return frame;
}

}  // namespace

Recording interpreted(Recording recording, const Interpretation& interpretation) {
  if (interpretation == Interpretation()) return recording;
  recording.rig.depth.fx *= interpretation.focal_factor;
  recording.rig.depth.fy *= interpretation.focal_factor;
  recording.open = [open = recording.open, rig = recording.rig, interpretation]() -> FrameStream {
    return [next = open(), rig, interpretation]() -> PendingFrame {
      PendingFrame pending = next();
      if (!pending) return {};
      return [pending = std::move(pending), rig, interpretation] {
        return interpreted(pending(), rig, interpretation);
      };
    };
  };
  return recording;
}

}  // namespace reconstruct
