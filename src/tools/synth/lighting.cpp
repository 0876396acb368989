#include "tools/synth/lighting.h"

#include <opencv2/imgproc.hpp>

#include "core/opencv_view.h"
#include "tools/synth/render.h"

namespace reconstruct {
namespace {

/// How much of a lamp reaches a point, from 0 in its shadows to 1. `point` is in scene depths.
float reach_of_lamp(const Eigen::Vector3f& point, float phase) {
  const float waves = std::sin(point.dot(Eigen::Vector3f(7, 3, 2)) + phase) +
                      std::sin(point.dot(Eigen::Vector3f(-4, 9, 5)) + 2 * phase) +
                      0.7F * std::sin(point.dot(Eigen::Vector3f(9, -6, 13)) + 3 * phase);
  return 1 / (1 + std::exp(-3 * waves));
}

Eigen::Array3f light_at(const Eigen::Vector3f& point) {
  return 0.22F + reach_of_lamp(point, 1) * Eigen::Array3f(0.7F, 0.5F, 0.25F) +
         reach_of_lamp(point.reverse(), 2) * Eigen::Array3f(0.15F, 0.25F, 0.45F);
}

/// Holes take the mean of the depth around them, so that they do not show in the light.
cv::Mat1f without_holes(const Plane& inverse_depth, float scene_depth) {
  cv::Mat1f filled = as_mat(inverse_depth).clone();
  for (const int size : {5, 15, 61}) {
    cv::Mat1f sum;
    cv::Mat1f count;
    cv::blur(filled, sum, {size, size});
    cv::boxFilter((filled > 0) / 255, count, CV_32F, {size, size});
    cv::Mat(sum / count).copyTo(filled, (filled == 0) & (count > 1e-4));
  }
  return filled.setTo(1 / scene_depth, filled <= 0);
}

}  // namespace

Frame relit(Frame frame, const Sensor& sensor, const Pose& world_from_camera, double amount) {
  constexpr float kGamma = 0.8F;
  const cv::Mat1f inverse_depth = without_holes(frame.inverse_depth, sensor.scene_depth);
  const Eigen::Isometry3f pose = world_from_camera.cast<float>();
  for (int y = 0; y < frame.colour.height; ++y) {
    for (int x = 0; x < frame.colour.width; ++x) {
      const Eigen::Vector3f point = pose * (ray_through(sensor.camera, x, y) / inverse_depth(y, x));
      const Eigen::Array3f light = light_at(point / sensor.scene_depth);
      Rgb& colour = frame.colour.row(y)[x];
      for (int channel = 0; channel < 3; ++channel) {
        const double lit = 255 * std::pow(light[channel] * colour[channel] / 255, kGamma);
        colour[channel] = cv::saturate_cast<uint8_t>(std::lerp(colour[channel], lit, amount));
      }
    }
  }
  cv::cvtColor(as_mat(frame.colour), as_mat(frame.grey), cv::COLOR_RGB2GRAY);
  return frame;
}

}  // namespace reconstruct
