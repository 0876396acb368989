#include "preprocess/pyramid.h"

#include <algorithm>

#include "kernels/cpu.h"

namespace reconstruct {
namespace {

Plane plane_for(const Camera& camera) { return {camera.width, camera.height}; }

}  // namespace

DepthImage DepthImage::halved() const {
  DepthImage half{plane_for(camera.halved()), camera.halved(), noise};
  kernels::vector_kernels().halve_depth(view(), half.inverse_depth.out());
  return half;
}

DepthImage DepthImage::filtered() const {
  DepthImage smooth{plane_for(camera), camera, noise};
  kernels::vector_kernels().filter_depth(view(), smooth.inverse_depth.out());
  return smooth;
}

NormalMap DepthImage::normals() const {
  NormalMap map{{plane_for(camera), plane_for(camera), plane_for(camera)}};
  kernels::vector_kernels().compute_normals(view(),
                                            {map.planes[0].out(), map.planes[1].out(), map.planes[2].out()});
  return map;
}

Pyramid build_pyramid(Frame frame, const Sensor& sensor) {
  constexpr int kMinPixels = 600;
  Plane intensity = plane_for(sensor.camera);
  for (int y = 0; y < frame.grey.height; ++y)
    std::copy_n(frame.grey.row(y), frame.grey.width, intensity.row(y));

  Pyramid pyramid;
  pyramid.push_back(
      {{std::move(frame.inverse_depth), sensor.camera, sensor.depth_noise}, std::move(intensity)});
  while (pyramid.size() < 2 || pyramid.back().depth.camera.halved().pixels() >= kMinPixels) {
    const PyramidLevel& fine = pyramid.back();
    PyramidLevel coarse{fine.depth.halved(), plane_for(fine.depth.camera.halved())};
    kernels::vector_kernels().halve_intensity(fine.intensity.in(), coarse.intensity.out());
    pyramid.push_back(std::move(coarse));
  }
  return pyramid;
}

}  // namespace reconstruct
