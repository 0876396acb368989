#pragma once

#include <Eigen/Core>
#include <span>
#include <string>

#include "reconstruct/image.h"
#include "reconstruct/rig.h"

namespace reconstruct {

/// From fx, fy, cx, cy. The size is left at 0.
Camera pinhole(std::span<const double> values);
inline Camera pinhole(double fx, double fy, double cx, double cy) {
  return pinhole(std::array{fx, fy, cx, cy});
}

/// A width or a height that a file states, within the limits on images.
int image_side(double pixels);

/// The same numbers, stated to be for this size.
inline Camera with_size(const Camera& camera, int width, int height) {
  return {width, height, camera.fx, camera.fy, camera.cx, camera.cy};
}

/// The camera of the same view at another size.
Camera resized(const Camera& camera, int width, int height);

bool same_intrinsics(const Camera& a, const Camera& b);

/// From k1, k2, p1, p2, perhaps k3, and perhaps k4 to k6. Throws InputError for any other count.
Lens rational_lens(std::span<const double> values);
/// The rational lens that, within the camera's image, best matches the radial factor 1 + k1·r² + … + k4·r⁸.
Lens polynomial_lens(const std::array<double, 4>& radial, double p1, double p2, const Camera& camera);
/// From k1 to k4.
Lens fisheye_lens(std::span<const double> values);

/// From the name that ROS, Kalibr or RealSense give a model. No coefficients, or all zero, are no distortion,
/// unless the model is a fisheye.
Lens named_lens(const std::string& model, std::vector<double> values);

bool is_ideal(const Lens& lens);

/// As many as OpenCV's function for the model takes: 4, 5 or 8.
std::vector<double> coefficients_of(const Lens& lens);

/// The model and its coefficients, in words.
std::string describe(const Lens& lens);

/// For each pixel of an ideal camera, where it lies in a recorded image. Empty when nothing moves.
struct PixelMap {
  Image<float> x;
  Image<float> y;
};

PixelMap map_into(const Camera& recorded, const Lens& lens, const Camera& ideal,
                  const Eigen::Matrix3d& ideal_from_recorded = Eigen::Matrix3d::Identity());

/// Where the rays through recorded pixels meet the plane z = 1; NaN outside the range of the lens's model.
std::vector<Eigen::Vector2f> rays_through(const std::vector<Eigen::Vector2f>& pixels, const Camera& camera,
                                          const Lens& lens);

}  // namespace reconstruct
