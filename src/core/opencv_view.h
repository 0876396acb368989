#pragma once

#include <opencv2/core/mat.hpp>
#include <type_traits>

#include "core/image.h"

namespace reconstruct {

/// An OpenCV header on the image's own pixels.
template <class Pixel>
cv::Mat as_mat(const Image<Pixel>& image) {
  using Element = std::conditional_t<std::is_same_v<Pixel, Rgb>, cv::Vec3b, Pixel>;
  return {image.height, image.width, cv::traits::Type<Element>::value,
          const_cast<Pixel*>(image.pixels.data())};
}

inline cv::Mat as_mat(const Plane& plane) {
  return {plane.height(), plane.width(), CV_32F, const_cast<float*>(plane.row(0)),
          plane.in().stride * sizeof(float)};
}

}  // namespace reconstruct
