#pragma once

#include <functional>

#include "reconstruct/recording.h"
#include "sensor/lens.h"

namespace reconstruct {

/// A colour image at full size, as a pinhole at the pose of its frame would have taken it.
struct Photograph {
  Image<Rgb> image;  ///< Empty for a frame that has none.
  Camera camera;
  /// Only the pixels that have depth in the preprocessed frame may be used.
  bool masked = false;
  /// The image is the preprocessed frame's own colour, so the sensor's errors have been removed already.
  bool corrected = false;
};

/// Removes the lens distortion from a rig's colour images. Images without any are not resampled.
class PhotographUndistorter {
 public:
  /// `size` is that of the colour images. It is used where the rig has no colour camera, and so does not
  /// state it.
  PhotographUndistorter(const Rig& rig, const Eigen::Vector2i& size);

  /// The camera of most photographs. A frame that has its own intrinsics gets its own camera.
  const Camera& camera() const { return camera_; }

  Photograph operator()(RecordedFrame frame) const;

 private:
  bool shares_depth_camera_;
  ColourCamera stated_;
  Camera camera_;
  PixelMap map_;
};

/// Decodes some frames of a recording, in parallel, and calls visit(i, frame) for each. `positions` ascend. A
/// frame that cannot be had is handed over empty.
void revisit(const Recording& recording, const std::vector<int>& positions,
             const std::function<void(size_t, RecordedFrame)>& visit);

}  // namespace reconstruct
