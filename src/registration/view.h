#pragma once

#include "core/cache.h"
#include "core/cloud.h"
#include "core/se3.h"
#include "kernels/pyramid.h"

namespace reconstruct {

/// The surface points of one pyramid level that take part in alignment.
class Samples {
 public:
  /// One sample per cell of a grid with at most `budget` cells: the pixel with the strongest intensity
  /// gradient. Normals come from `smooth`, this level or the next coarser one.
  Samples(const PyramidLevel& level, const DepthImage& smooth, int budget);

  kernels::SampleArrays arrays() const { return kernels::sample_arrays(values_.data(), capacity_, count_); }
  int size() const { return count_; }
  Points points() const;

  /// Moves each sample to the strongest gradient of a finer image within its own pixel. Only on the host.
  void retake_from(const Plane& intensity, const Camera& camera, int pixel_side);

 private:
  int count_ = 0;
  size_t capacity_ = 0;
  Buffer<float> values_;
};

/// A frame made ready to be the source of an alignment as well as its target.
struct View {
  View(Pyramid levels, int finest_budget);

  /// Replaces the intensity of the finest level with a finer one. That level then serves only
  /// linearise_recorded_pair().
  void use_photograph(Plane intensity, const Camera& camera);

  Pyramid pyramid;
  std::vector<Samples> samples;      ///< Per level.
  Eigen::Vector3d centre;            ///< Of the surface in view, in the camera frame.
  double radius = 0;                 ///< Its spread about the centre, m.
  std::optional<Camera> photograph;  ///< The camera of that intensity.
};

/// Views by keyframe number.
using ViewCache = Cache<View>;

}  // namespace reconstruct
