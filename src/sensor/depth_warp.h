#pragma once

#include "core/image.h"
#include "core/se3.h"

namespace reconstruct {

/// Shows the surface that one camera measured as another, ideal one would measure it.
///
/// Neighbouring pixels of one surface are drawn as triangles, in inverse depth, which is exact on planes. Of
/// two surfaces on a ray, the nearer hides the other, and nothing is drawn across a step in depth.
class DepthWarp {
 public:
  DepthWarp(const Camera& recorded, const Lens& lens, const Pose& ideal_from_recorded, const Camera& ideal);

  /// Both are inverse depth, with 0 for no measurement.
  Plane operator()(const Plane& recorded) const;

 private:
  Camera recorded_;
  Camera ideal_;
  Image<Eigen::Vector3f> rays_;  ///< Of the recorded pixels, at depth 1, along the ideal camera's axes.
  Eigen::Vector3f origin_;       ///< Of the rays.
};

}  // namespace reconstruct
