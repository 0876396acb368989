#include "kernels/working_frame.h"

#include <opencv2/imgproc.hpp>

#include "core/opencv_view.h"
#include "core/statistics.h"

namespace reconstruct {
namespace {

Plane to_inverse_depth(const Image<float>& depth, float depth_scale, const PreprocessOptions& options) {
  const float nearest = options.min_depth() * depth_scale;
  const float furthest = options.max_depth() * depth_scale;
  Plane inverse(depth.width, depth.height);
  for (int y = 0; y < depth.height; ++y) {
    const float* in = depth.row(y);
    float* out = inverse.row(y);
    for (int x = 0; x < depth.width; ++x) {
      const float units = in[x];
      const float valid_scale = units >= nearest && units <= furthest ? depth_scale : 0.0F;
      out[x] = valid_scale / std::max(units, nearest);
    }
  }
  return inverse;
}

}  // namespace

Camera working_camera(Camera camera, const PreprocessOptions& options) {
  while (camera.pixels() > options.max_pixels()) camera = camera.halved();
  return camera;
}

Frame preprocess_frame(const Image<float>& depth, double depth_scale, const Image<Rgb>& colour,
                       const Camera& camera, const PreprocessOptions& options, const Backend& backend) {
  const Camera working = working_camera(camera, options);
  DepthImage image{to_inverse_depth(depth, depth_scale, options), camera,
                   static_cast<float>(options.depth_noise())};
  image = image.on(backend);
  int factor = 1;
  for (; image.camera.width > working.width; factor *= 2) image = image.halved();
  if (options.filter()) image = image.filtered();

  Frame frame{image.inverse_depth.moved_to(nullptr),
              {working.width, working.height},
              {working.width, working.height}};
  const cv::Rect whole_blocks(0, 0, factor * working.width, factor * working.height);
  cv::resize(as_mat(colour)(whole_blocks), as_mat(frame.colour), {working.width, working.height}, 0, 0,
             cv::INTER_AREA);
  cv::cvtColor(as_mat(frame.colour), as_mat(frame.grey), cv::COLOR_RGB2GRAY);
  return frame;
}

float median_depth(const Plane& inverse_depth) {
  constexpr int kStep = 4;
  std::vector<float> depths;
  for (int y = 0; y < inverse_depth.height(); y += kStep) {
    for (int x = 0; x < inverse_depth.width(); x += kStep) {
      if (const float value = inverse_depth.row(y)[x]; value > 0) depths.push_back(1 / value);
    }
  }
  return median(std::move(depths));
}

}  // namespace reconstruct
