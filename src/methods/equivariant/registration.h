#pragma once

#include "loops/feature_kinds.h"
#include "methods/equivariant/encoder.h"
#include "registration/icp.h"

namespace reconstruct {

/// Two clouds, thinned, centred, brought to one scale and encoded. Its poses are target_from_source, between
/// the clouds as they were given.
class EncodedPair {
 public:
  /// Both need some extent.
  EncodedPair(const Points& source, const Points& target, const VectorEncoder& encoder);

  /// Maximises the correlation, starting with a kernel as wide as the clouds. It needs no initial pose, but
  /// the clouds must show the same part of the scene.
  Pose climb() const;

  /// The result of climb(), and of the same from the poses that single matches give, which need less overlap.
  /// The best comes first.
  std::vector<Pose> search() const;

  /// By the nearest of the thinned points.
  Registration assess(const Pose& target_from_source) const;

  /// Leaves the kernel of plain CVO, to compare with.
  void drop_vectors();

 private:
  Pose climb_from(const Pose& start, double widest, int steps) const;
  std::vector<Pose> starts_from_matches() const;
  Pose as_given(Pose scaled) const;

  double scale_;
  Eigen::Vector3d source_centre_;
  Eigen::Vector3d target_centre_;
  VectorCloud source_;
  VectorCloud target_;
};

/// As register_clouds(), with the encoder's poses in place of FPFH's. Clouds that are too sparse for normals
/// keep the kernel's result.
std::optional<Registration> register_equivariantly(Cloud source, Cloud target, const VectorEncoder& encoder,
                                                   std::string* doubt = nullptr);

/// For loops: places are shortlisted by the vectors' invariants, and aligned by search().
extern const FeatureKind kEquivariantFeatures;

}  // namespace reconstruct
