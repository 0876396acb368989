#include "model/plane_fit.h"

#include "core/statistics.h"
#include "registration/fit_levels.h"

namespace reconstruct {

bool PlaneSample::lies_on(const Plane3f& plane) const {
  return plane.absDistance(point) < tolerance && normal.dot(plane.normal()) > std::cos(30 * kDegree);
}

/// Each of a few samples proposes its tangent plane, which is then fitted twice to the samples on it.
Plane3f largest_plane(const std::vector<PlaneSample>& all) {
  const std::vector<PlaneSample> samples = spread(all, kProbeSamples);
  std::pair<double, Plane3f> best{-1, {Eigen::Vector3f::UnitY(), 0}};
  for (const PlaneSample& seed : spread(samples, kProbePairs)) {
    Plane3f plane(seed.normal, seed.point);
    PlaneFit fit;
    for (int round = 0; round < 3; ++round) {
      fit = {};
      for (const PlaneSample& sample : samples) {
        if (sample.lies_on(plane)) fit.add(sample.point);
      }
      plane = fit.refined(plane);
    }
    if (fit.count() > best.first) best = {fit.count(), plane};
  }
  return best.second;
}

}  // namespace reconstruct
