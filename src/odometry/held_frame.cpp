#include "odometry/held_frame.h"

#include "methods/cvo/odometry.h"
#include "registration/features.h"

namespace reconstruct {

const View& HeldFrame::view(int samples) {
  if (!view_) view_.emplace(std::move(pyramid_), samples);
  return *view_;
}

const Features& HeldFrame::features() {
  if (!features_) features_ = sift_features(pyramid().front().on(cpu_backend()));
  return *features_;
}

const Cloud& HeldFrame::corners() {
  if (!corners_) corners_ = coloured_corners(pyramid().front().on(cpu_backend()), colour_);
  return *corners_;
}

}  // namespace reconstruct
