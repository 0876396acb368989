#include "features/normals.h"

#include "core/open3d_bridge.h"

namespace reconstruct {

Points estimate_normals(const Points& points, double radius) {
  constexpr int kMaxNeighbours = 30;
  constexpr size_t kOrientationNeighbours = 8;
  const SerialOpenMp serial;
  open3d::geometry::PointCloud cloud = to_open3d({points, {}, {}});
  cloud.EstimateNormals(open3d::geometry::KDTreeSearchParamHybrid(radius, kMaxNeighbours));
  try {
    cloud.OrientNormalsConsistentTangentPlane(kOrientationNeighbours);
  } catch (const std::exception&) {  // Its triangulation fails on a flat cloud, where one side will do.
    cloud.OrientNormalsToAlignWithDirection(Eigen::Vector3d(cloud.normals_.front()));
  }
  const Eigen::Vector3d centre = cloud.GetCenter();
  double outwards = 0;
  for (size_t i = 0; i < points.size(); ++i) outwards += cloud.normals_[i].dot(cloud.points_[i] - centre);
  if (outwards < 0) {
    for (Eigen::Vector3d& normal : cloud.normals_) normal = -normal;
  }
  return cast_points<float>(cloud.normals_);
}

}  // namespace reconstruct
