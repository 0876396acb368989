#include "model/texture/visibility.h"

#include <opencv2/imgproc.hpp>

#include "core/opencv_view.h"
#include "sensor/preprocess.h"

namespace reconstruct {
namespace {

/// The border lets projection accept the photograph's outermost pixels.
Camera coarse_view(const Camera& photograph, const Camera& working) {
  const float scale = std::min(working.fx / photograph.fx, 1.0F);
  const Camera small =
      resized(photograph, std::ceil(scale * photograph.width), std::ceil(scale * photograph.height));
  return {small.width + 2, small.height + 2, small.fx, small.fy, small.cx + 1, small.cy + 1};
}

/// Gives masked pixels a depth just in front of the lens, so that they occlude whatever lies behind them.
Plane with_unseen_in_front(const Frame& frame) {
  constexpr float kAtLens = 100;  // 1/m
  if (frame.unseen.empty()) return frame.inverse_depth;
  Plane inverse_depth(frame.unseen.width, frame.unseen.height);
  as_mat(frame.inverse_depth).copyTo(as_mat(inverse_depth));
  as_mat(inverse_depth).setTo(kAtLens, as_mat(frame.unseen));
  return inverse_depth;
}

}  // namespace

Visibility::Visibility(const Renderer& renderer, const Shot& shot, const Frames& frames, const Camera& camera,
                       bool needs_depth)
    : view_(coarse_view(camera, frames.sensor_at(shot.frame).camera), shot.world_from_camera),
      // The levels reach from a twentieth of the scene's depth, and tell 1% apart out to thirty times that
      // depth.
      levels_per_inverse_metre_(UINT16_MAX * frames.depth_near(shot.frame) / 20),
      hidden_from_(view_.camera().width, view_.camera().height),
      openness_(view_.camera().width, view_.camera().height),
      rays_(frames.photograph_rays ? frames.photograph_rays(shot.frame) : nullptr) {
  constexpr float kOutline = 0.06F;       // Of the inverse depth, over 3×3 pixels.
  constexpr float kOutlineMargin = 4;     // pixels
  constexpr float kBorderMargin = 0.08F;  // Of the image's shorter side.
  constexpr float kBarelyOpen = 0.02F;
  const Sensor& sensor = frames.sensor_at(shot.frame);
  const Camera& own = view_.camera();
  const Plane depth =
      depth_seen_by(own, with_unseen_in_front(frames.load(shot.frame, WithColour::kNo)), sensor.camera);
  const cv::Mat1f measured = as_mat(depth);
  Image<float> front = renderer.render(view_, BackFaces::kShow).inverse_depth;
  cv::Mat1b settled(own.height, own.width, 1);  // Not on an outline, and not at odds with the mesh.
  for (int y = 0; y < own.height; ++y) {
    for (int x = 0; x < own.width; ++x) {
      float& inverse = front.row(y)[x];
      if (inverse <= 0 || measured(y, x) <= 0) continue;
      const float z = 1 / inverse;
      if (std::abs(1 / measured(y, x) - z) < 2 * kernels::scalar::depth_tolerance(sensor.depth_noise, z))
        continue;
      settled(y, x) = 0;
      inverse = std::max(inverse, measured(y, x));
    }
  }
  cv::Mat1f nearest;
  cv::Mat1f furthest;
  cv::dilate(as_mat(front), nearest, {});
  cv::erode(as_mat(front), furthest, {});
  settled.setTo(0, furthest < (1 - kOutline) * nearest);
  cv::Mat1f distances;
  cv::distanceTransform(settled, distances, cv::DIST_L2, 3);
  if (needs_depth) cv::dilate(measured, nearest, {});
  const float border_margin = kBorderMargin * std::min(own.width, own.height);
  for (int y = 0; y < own.height; ++y) {
    for (int x = 0; x < own.width; ++x) {
      const float border = std::min({x, y, own.width - 1 - x, own.height - 1 - y}) / border_margin;
      const float open = std::clamp(std::min(distances(y, x) / kOutlineMargin, border), kBarelyOpen, 1.0F);
      openness_.row(y)[x] = needs_depth && nearest(y, x) <= 0 ? 0 : 255 * open;
    }
  }
  furthest.convertTo(as_mat(hidden_from_), CV_16U, (1 - kOutline / 3) * levels_per_inverse_metre_);
}

}  // namespace reconstruct
