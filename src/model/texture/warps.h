#pragma once

#include "model/texture/field.h"
#include "model/texture/probes.h"

namespace reconstruct {

/// How far each view of a probe is shifted against the probe's sharpest, by shot.
struct ProbeShifts {
  explicit ProbeShifts(const ProbeViews& views);

  /// The warp of each shot that undoes them best; see Correction.
  std::vector<Field<2>> fit_warps() const;

  std::vector<int32_t> triangles;                        ///< That each probe lies on.
  std::vector<std::vector<Reading<2>>> readings;         ///< In texels, for a ray.
  std::vector<std::vector<Eigen::Vector2f>> parallaxes;  ///< Of each reading; see ProbeView.
};

}  // namespace reconstruct
