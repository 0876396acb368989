#include "tools/report/overview.h"

#include "core/statistics.h"

namespace reconstruct {
namespace {

constexpr double kMaxPoints = 220000;

/// Each normal has twice the area of the triangles around its vertex for length.
Cloud vertex_cloud(const Mesh& mesh) {
  Cloud cloud{mesh.vertices, Points(mesh.vertices.size(), Eigen::Vector3f::Zero()), {}};
  for (const auto& [a, b, c] : mesh.triangles) {
    const Eigen::Vector3f normal =
        (mesh.vertices[b] - mesh.vertices[a]).cross(mesh.vertices[c] - mesh.vertices[a]);
    for (const int corner : {a, b, c}) cloud.normals[corner] += normal;
  }
  for (const Rgb& colour : mesh.colours)
    cloud.colours.emplace_back(colour[0] / 255.0F, colour[1] / 255.0F, colour[2] / 255.0F);
  return cloud;
}

/// People hold a camera level from side to side, whatever its pitch. So "down" is square to the cameras' x
/// axes, and where those leave it open, it follows their y axes.
Eigen::Matrix3d upright_axes(const Trajectory& trajectory) {
  Eigen::Matrix3d sideways = 0.02 * Eigen::Matrix3d::Identity();
  Eigen::Matrix3d mean = Eigen::Matrix3d::Zero();
  for (const StampedPose& pose : trajectory) {
    const Eigen::Matrix3d axes = pose.world_from_camera.linear();
    sideways += axes.col(0) * axes.col(0).transpose() / trajectory.size();
    mean += axes / trajectory.size();
  }
  const Eigen::Vector3d down =
      (sideways.inverse() * (mean.col(1) + 1e-3 * Eigen::Vector3d::UnitY())).normalized();
  const Eigen::Vector3d across = down.cross(mean.col(2));
  const Eigen::Vector3d right = across.norm() > 1e-3 ? across.normalized() : down.unitOrthogonal();
  Eigen::Matrix3d axes;
  axes << right, down, right.cross(down);
  return axes;
}

template <class T>
void append(std::string& bytes, const T& value) {
  bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
}

}  // namespace

Overview make_overview(const Mesh& mesh, const Trajectory& trajectory) {
  const Cloud vertices = vertex_cloud(mesh);
  double area = 0;
  for (const Eigen::Vector3f& normal : vertices.normals) area += normal.norm() / 6;
  Overview overview;
  overview.spacing = std::sqrt(1.4 * area / std::min<double>(kMaxPoints, vertices.points.size()));
  overview.cloud = voxel_downsample(vertices, overview.spacing);

  const Points probes = spread(overview.cloud.points, 5000);
  Points path;
  for (const StampedPose& pose : trajectory)
    path.emplace_back(pose.world_from_camera.translation().cast<float>());
  const Eigen::Vector3d centre = (2 * centroid(probes) + centroid(path)) / 3;
  const auto reach = [&](const Points& points, double part) {
    std::vector<double> distances;
    for (const Eigen::Vector3f& point : points) distances.push_back((point.cast<double>() - centre).norm());
    return quantile(distances, part);
  };
  overview.world_from_stage.translation() = centre;
  overview.world_from_stage.linear() = upright_axes(trajectory);
  overview.radius = std::max<double>({reach(probes, 0.9), reach(path, 1), overview.spacing});
  return overview;
}

std::string pack_overview(const Overview& overview) {
  const Pose stage_from_world = overview.world_from_stage.inverse();
  const Cloud cloud = transformed(overview.cloud, stage_from_world);
  float unit = 1e-9F;
  for (const Eigen::Vector3f& point : cloud.points)
    unit = std::max(unit, point.cwiseAbs().maxCoeff() / 32000);

  std::string bytes;
  append(bytes, std::array{1.0F, overview.spacing, overview.radius, unit});
  for (int i = 0; i < 12; ++i) append(bytes, static_cast<float>(stage_from_world(i / 4, i % 4)));
  for (size_t i = 0; i < cloud.points.size(); ++i) {
    append(bytes, (cloud.points[i] / unit).cast<int16_t>().eval());
    append(bytes, (cloud.normals[i] * 127).cast<int8_t>().eval());
    append(bytes, (cloud.colours[i] * 255).cast<uint8_t>().eval());
  }
  return bytes;
}

}  // namespace reconstruct
