#pragma once

#include "fusion/viewpoint.h"
#include "kernels/pyramid.h"

namespace reconstruct {

inline DepthImage shrunk_depth(const Frame& frame, const Sensor& sensor, int most_pixels) {
  DepthImage depth{frame.inverse_depth, sensor.camera, sensor.depth_noise};
  while (depth.camera.pixels() > most_pixels) depth = depth.halved();
  return depth;
}

/// What one depth image says about one piece of surface.
struct Sighting {
  enum Kind {
    kNothing,  ///< It is out of view, hidden, or beside an outline.
    kNoDepth,  ///< It is in view, and the sensor measured nothing there.
    kSurface,
    kBehind,   ///< The sensor measured something behind it, as it may by error or beside an outline.
    kThrough,  ///< It did so all round, and far behind.
  };

  Kind kind = kNothing;
  float offset = 0;  ///< From it to the measured surface, along its normal, m.
  float weight = 0;  ///< Of that offset.
};

/// A depth image at its pose, as evidence for or against pieces of surface.
class DepthWitness {
 public:
  DepthWitness(const DepthImage& depth, const Pose& world_from_camera)
      : depth_(depth),
        coarse_(depth.halved()),
        normals_(coarse_.normals()),
        view_(depth.camera, world_from_camera),
        rotation_(world_from_camera.linear().transpose().cast<float>()) {}

  const Viewpoint& view() const { return view_; }

  /// `voxel` is the size of the piece, m.
  Sighting sighting_of(const Eigen::Vector3f& position, const Eigen::Vector3f& normal, float voxel) const {
    namespace scalar = kernels::scalar;
    // Cosines. Noise tilts the normal of a single pixel, so that only has to lie on the right side.
    constexpr float kGrazing = 0.1F;
    constexpr float kSameSide = 0.4F;
    // The volume allows 0.3. Such a slant would let a fin far behind an outline pass for the surface before
    // it.
    constexpr float kLeastFacing = 0.6F;
    const Eigen::Vector3f point = view_.in_camera(position);
    const scalar::Projection at = view_.project(point);
    if (!at.inside) return {};
    const scalar::Interpolated inverse = scalar::interpolate(depth_.inverse_depth.in(), at);
    if (inverse.highest <= 0) return {Sighting::kNoDepth};
    const Eigen::Vector3f own = rotation_ * normal;
    const float facing = -own.dot(point) * at.inverse_z;
    const float sigma = scalar::depth_sigma(depth_.noise, point.z());
    const float tolerance = 1.5F * voxel + 2 * sigma;
    const bool is_whole = scalar::on_one_surface(depth_.view(), inverse);
    const float beyond = 1 / (is_whole ? inverse.value : inverse.highest) - point.z();
    const float distance = std::abs(beyond) * std::max(std::abs(facing), kLeastFacing);
    const scalar::Projection coarse = scalar::project(coarse_.camera, {point.x(), point.y(), point.z()});
    if (distance > tolerance) {
      if (beyond < 0) return {};
      // A pixel that is wider than the piece may miss it.
      if (!coarse.inside || point.z() > voxel * depth_.camera.fx) return {Sighting::kBehind};
      const scalar::Interpolated around = scalar::interpolate(coarse_.inverse_depth.in(), coarse);
      const bool is_clear = around.lowest > 0 && around.highest * (point.z() + beyond / 2) < 1;
      return {is_clear && distance > 2 * tolerance ? Sighting::kThrough : Sighting::kBehind};
    }
    if (facing < kGrazing) return {};
    if (coarse.inside) {
      const kernels::Vec3 measured =
          scalar::load(normals_.in(), scalar::truncate(coarse.u + 0.5F), scalar::truncate(coarse.v + 0.5F));
      if (dot(measured, measured) > 0 && dot(measured, {own.x(), own.y(), own.z()}) < kSameSide) return {};
    }
    return {Sighting::kSurface, -beyond * facing, is_whole ? facing / (sigma * sigma) : 0};
  }

 private:
  DepthImage depth_;
  DepthImage coarse_;
  NormalMap normals_;  ///< Of `coarse_`.
  Viewpoint view_;
  Eigen::Matrix3f rotation_;  ///< camera_from_world
};

}  // namespace reconstruct
