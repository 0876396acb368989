#pragma once

#include "pipeline/values.h"

namespace reconstruct {

/// A photograph in grey, finer than its preprocessed frame.
struct GreyPhotograph {
  Image<uint8_t> grey;  ///< Empty where there is none.
  Camera camera;
};

/// One for each keyframe. They are as large as the recorder's, up to a limit for each and for all.
std::vector<GreyPhotograph> keyframe_photographs(const Tracking& tracking);

/// The view of a frame of `sensor`, with the photograph as its finest intensity.
View view_with_photograph(const Frame& frame, const Sensor& sensor, const GreyPhotograph& photograph,
                          int samples);

}  // namespace reconstruct
