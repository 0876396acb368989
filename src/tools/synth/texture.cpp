#include "tools/synth/texture.h"

#include <opencv2/imgproc.hpp>

#include "core/grid.h"

namespace reconstruct {
namespace {

constexpr int kTexels = 1024;

struct Shape {
  int size = 0;
  cv::Point at;
  cv::Scalar colour;
};

/// Later shapes are smaller, so that every scale shows.
Shape random_shape(int index, double colourfulness, cv::RNG& random) {
  Shape shape{2 + static_cast<int>(900 / std::sqrt(index + 30.0) * random.uniform(0.2, 1.0))};
  shape.at.x = random.uniform(0, kTexels);
  shape.at.y = random.uniform(0, kTexels);
  shape.colour = cv::Scalar::all(random.uniform(-0.5, 0.5));
  for (int channel = 0; channel < 3; ++channel)
    shape.colour[channel] += random.uniform(-colourfulness, colourfulness);
  return shape;
}

void draw_upright(const Shape& shape, int kind, cv::Mat3f& image) {
  const auto& [size, at, colour] = shape;
  if (kind == 0) return cv::circle(image, at, size / 2, colour, cv::FILLED);
  cv::rectangle(image, cv::Rect(at, cv::Size(size, size * kind / 2 + 2)), colour, cv::FILLED);
}

void draw_any(const Shape& shape, cv::RNG& random, cv::Mat3f& image) {
  const auto& [size, at, colour] = shape;
  const auto nearby = [&](int reach) {
    const int x = random.uniform(-reach, reach);
    return shape.at + cv::Point(x, random.uniform(-reach, reach));
  };
  const int kind = random.uniform(0, 8);
  if (kind < 3) return draw_upright(shape, kind, image);
  if (kind == 3) return cv::line(image, at, nearby(2 * size), colour, 1 + size / 20);
  if (kind == 4) {
    const std::string word = std::to_string(random.uniform(0, 10000));
    return cv::putText(image, word, at, cv::FONT_HERSHEY_SIMPLEX, size / 50.0, colour, 1 + size / 25);
  }
  if (kind == 5) return cv::ellipse(image, at, {size, size / 3}, random.uniform(0, 180), 0, 360, colour, -1);
  cv::fillConvexPoly(image, std::vector{at, nearby(size), nearby(size)}, colour);
}

/// Fades the pattern in places, as most real surfaces are nearly plain.
void fade_patches(cv::RNG& random, cv::Mat3f& image) {
  cv::Mat1f contrast(14, 14);
  random.fill(contrast, cv::RNG::UNIFORM, 0.45, 1.35);
  cv::resize(contrast.mul(contrast), contrast, image.size());
  cv::Mat3f of_channels;
  cv::cvtColor(contrast, of_channels, cv::COLOR_GRAY2RGB);
  cv::multiply(image, of_channels, image);
}

}  // namespace

Texture::Texture(int variant) : texels_(kTexels, kTexels) {
  cv::Mat3f image(kTexels, kTexels, reinterpret_cast<cv::Vec3f*>(texels_.pixels.data()));
  cv::RNG random(1 + uint64_t{0x9E3779B97F4A7C15} * variant);
  const int shapes = variant == 0 ? 9000 : random.uniform(2500, 10000);
  const double colourfulness = variant == 0 ? 0.1 : random.uniform(0.02, 0.3);
  for (int i = 0; i < shapes; ++i) {
    const Shape shape = random_shape(i, colourfulness, random);
    if (variant == 0) {
      draw_upright(shape, i % 3, image);
    } else {
      draw_any(shape, random, image);
    }
  }
  if (variant != 0) fade_patches(random, image);
  cv::GaussianBlur(image, image, {}, 1);
}

Eigen::Vector3f Texture::at(float u, float v) const {
  const int column = floor_to_int(u);
  const int row = floor_to_int(v);
  const auto texel = [&](int dx, int dy) {
    return Eigen::Vector3f(texels_.row((row + dy) & (kTexels - 1))[(column + dx) & (kTexels - 1)].data());
  };
  const float s = u - column;
  const float t = v - row;
  return (1 - t) * ((1 - s) * texel(0, 0) + s * texel(1, 0)) + t * ((1 - s) * texel(0, 1) + s * texel(1, 1));
}

}  // namespace reconstruct
