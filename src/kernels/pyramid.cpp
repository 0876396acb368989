#include "kernels/pyramid.h"

#include <algorithm>
#include <opencv2/imgproc.hpp>

#include "core/opencv_view.h"

namespace reconstruct {
namespace {

Plane plane_for(const Camera& camera, const Backend& backend) {
  return {camera.width, camera.height, backend.memory()};
}

}  // namespace

std::optional<Eigen::Vector3f> DepthImage::point_at(float u, float v) const {
  const float inverse = inverse_depth.row(std::lrint(v))[std::lrint(u)];
  if (inverse <= 0) return std::nullopt;
  const auto ray = kernels::scalar::pixel_ray(camera, u, v);
  return Eigen::Vector3f(ray.x, ray.y, ray.z) / inverse;
}

DepthImage DepthImage::halved() const {
  DepthImage half{plane_for(camera.halved(), *backend), camera.halved(), noise, backend};
  backend->halve_depth(view(), half.inverse_depth.out());
  return half;
}

DepthImage DepthImage::filtered() const {
  DepthImage smooth{plane_for(camera, *backend), camera, noise, backend};
  backend->filter_depth(view(), smooth.inverse_depth.out());
  return smooth;
}

NormalMap DepthImage::normals() const {
  NormalMap map{{plane_for(camera, *backend), plane_for(camera, *backend), plane_for(camera, *backend)}};
  backend->compute_normals(view(), {map.planes[0].out(), map.planes[1].out(), map.planes[2].out()});
  return map;
}

Pyramid build_pyramid(const Frame& frame, const Sensor& sensor, const Backend& backend) {
  constexpr int kMinPixels = 600;
  Plane intensity = plane_for(sensor.camera, cpu_backend());
  if (!frame.has_colour()) as_mat(intensity) = kPlainGrey;
  for (int y = 0; y < frame.grey.height; ++y)
    std::copy_n(frame.grey.row(y), frame.grey.width, intensity.row(y));
  if (!frame.unseen.empty()) as_mat(intensity).setTo(kernels::kUnseen, as_mat(frame.unseen));

  Pyramid pyramid{PyramidLevel{{frame.inverse_depth, sensor.camera, sensor.depth_noise},
                               intensity,
                               frame.has_colour(),
                               sensor.colour_is_unregistered}
                      .on(backend)};
  while (pyramid.size() < 2 || pyramid.back().depth.camera.halved().pixels() >= kMinPixels) {
    const PyramidLevel& fine = pyramid.back();
    PyramidLevel coarse{fine.depth.halved(), plane_for(fine.depth.camera.halved(), backend),
                        frame.has_colour(), sensor.colour_is_unregistered};
    backend.halve_intensity(fine.intensity.in(), coarse.intensity.out());
    pyramid.push_back(std::move(coarse));
  }
  return pyramid;
}

Frame working_frame(const IdealFrame& ideal, const Camera& camera, const PreprocessOptions& options,
                    const Backend& backend) {
  const Camera working = working_camera(camera, options);
  DepthImage image{ideal.inverse_depth, camera, static_cast<float>(options.depth_noise())};
  image = image.on(backend);
  int factor = 1;
  for (; image.camera.width > working.width; factor *= 2) image = image.halved();
  if (options.filter()) image = image.filtered();

  Frame frame{image.inverse_depth.moved_to(nullptr)};
  if (ideal.colour.empty()) return frame;
  frame.grey = {working.width, working.height};
  frame.colour = {working.width, working.height};
  cv::Mat colour = as_mat(ideal.colour)(cv::Rect(0, 0, factor * working.width, factor * working.height));
  // OpenCV has vector code for halving alone.
  for (; factor > 2; factor /= 2)
    cv::resize(cv::Mat(colour), colour, colour.size() / 2, 0, 0, cv::INTER_AREA);
  cv::resize(colour, as_mat(frame.colour), {working.width, working.height}, 0, 0, cv::INTER_AREA);
  cv::cvtColor(as_mat(frame.colour), as_mat(frame.grey), cv::COLOR_RGB2GRAY);
  return frame;
}

}  // namespace reconstruct
