#pragma once

#include <optional>
#include <vector>

#include "sensor/frame.h"

namespace reconstruct {

/// What a camera on a stand saw all the time, while something moved before it.
struct StaticBackground {
  Image<float> nearest;  ///< At each pixel, the inverse depth up to which a measurement is of the background.
  float moving_share = 0;  ///< Of the view.

  /// Clears the depth of the background, which leaves that of the moving thing.
  void remove_from(Plane& inverse_depth) const;
};

/// From frames that are spread over a recording. Nothing if the camera moved, or nothing else did.
std::optional<StaticBackground> find_static_background(const std::vector<Frame>& frames,
                                                       const Sensor& sensor);

}  // namespace reconstruct
