#pragma once

#include "model/texture/patch.h"
#include "model/texture/ranking.h"

namespace reconstruct {

/// What one photograph shows of one probe, which is a small square on the surface.
struct ProbeView {
  int probe = 0;
  Eigen::Vector2f place;           ///< In the image, from 0 to 1.
  Eigen::Matrix2f texel_from_ray;  ///< How far the patch shifts when the ray (x/z, y/z) does.
  Eigen::Vector3f colour;          ///< The mean, before any gain.
  Patch patch;
  Eigen::Vector2f parallax;  ///< How far the patch shifts when the surface rises by a metre, texels.
};

struct ProbeViews {
  std::vector<int32_t> triangles;  ///< That each probe lies on.
  std::vector<std::vector<ProbeView>> by_shot;
};

/// Lays a few hundred probes into each view, and cuts them out of the photographs that are ranked there.
ProbeViews view_probes(const TextureSources& sources, const std::vector<Ranking>& rankings);

}  // namespace reconstruct
