#pragma once

#include <Eigen/Geometry>

#include "core/image.h"
#include "sensor/camera.h"

namespace reconstruct {

/// Resamples recorded images to what an ideal pinhole with the depth camera's intrinsics would see.
class Rectifier {
 public:
  explicit Rectifier(const Rig& rig);

  Image<float> depth(Image<float> recorded) const;

  /// An empty image gives a plain grey one.
  Image<Rgb> colour(Image<Rgb> recorded) const;

 private:
  /// For each ideal pixel, where it lies in the recorded image. Empty when nothing moves.
  struct Map {
    Image<float> x;
    Image<float> y;
  };
  static Map map_into(const Camera& recorded, const Rig& rig);

  Camera camera_;
  Map depth_map_;
  Map colour_map_;
};

/// Where `camera`, the ideal one at any size, shows a box of a recorded colour image of this size.
Eigen::AlignedBox2f rectified_box(const Eigen::AlignedBox2f& box, const Eigen::Vector2i& size, const Rig& rig,
                                  const Camera& camera);

}  // namespace reconstruct
