#pragma once

#include "model/raster.h"
#include "model/shots.h"

namespace reconstruct {

/// Where a shot has an unoccluded view of a mesh. Occlusion comes from the mesh itself, and from the shot's
/// own depth image, which shows what stood in front of the mesh at that moment.
class Visibility {
 public:
  /// `camera` is the photograph's. With `needs_depth`, only what the frame has depth for is in view.
  Visibility(const Renderer& renderer, const Shot& shot, const Frames& frames, const Camera& camera,
             bool needs_depth);

  const Viewpoint& view() const { return view_; }

  /// Where the photograph shows a point in the camera's frame, as the ray (x/z, y/z) of its own camera.
  Eigen::Vector2f ray_to(const Eigen::Vector3f& point) const {
    return rays_ ? rays_(point) : point.hnormalized();
  }

  /// For a point in the camera's frame: 0 if it is hidden or outside, and 1 in the open. It is small near
  /// outlines, where a slight error would paint one surface on another, and towards the image's border.
  float at(const Eigen::Vector3f& point) const {
    const auto pixel = view_.project(point);
    if (!pixel.inside) return 0;
    const int x = kernels::scalar::truncate(pixel.u + 0.5F);
    const int y = kernels::scalar::truncate(pixel.v + 0.5F);
    return pixel.inverse_z * levels_per_inverse_metre_ < hidden_from_.row(y)[x]
               ? 0
               : openness_.row(y)[x] * (1 / 255.0F);
  }

 private:
  Viewpoint view_;  ///< The photograph's view at about the working size, and a pixel more on each side.
  float levels_per_inverse_metre_;
  Image<uint16_t> hidden_from_;  ///< Inverse depth.
  Image<uint8_t> openness_;
  PhotographRays rays_;
};

}  // namespace reconstruct
