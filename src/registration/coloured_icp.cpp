#include "registration/coloured_icp.h"

#include <open3d/pipelines/registration/ColoredICP.h>

#include "core/open3d_bridge.h"

namespace reconstruct {

Registration run_coloured_icp(const IndexedCloud& source, const IndexedCloud& target, const Pose& initial) {
  namespace o3d = open3d::pipelines::registration;
  constexpr size_t kMaxSamples = 5000;
  constexpr int kIterations = 15;
  if (run_icp(source, target, initial, 1).inlier_share == 0)
    return {.target_from_source = initial};  // Open3D would throw.

  const SerialOpenMp serial;
  const o3d::RegistrationResult found = o3d::RegistrationColoredICP(
      to_open3d(thinned(source.cloud, kMaxSamples)), to_open3d(target.cloud), 1.5 * target.voxel,
      initial.matrix(), o3d::TransformationEstimationForColoredICP(),
      o3d::ICPConvergenceCriteria(1e-6, 1e-6, kIterations));
  const Pose target_from_source = orthonormalised(Pose(found.transformation_));
  Registration result = run_icp(source, target, target_from_source, 1);
  result.target_from_source = target_from_source;
  result.converged = result.inlier_share > 0;
  return result;
}

}  // namespace reconstruct
