#include "maps/upright_scan.h"

#include "core/statistics.h"
#include "fusion/surfel_map.h"

namespace reconstruct {
namespace {

constexpr float kUnevenness = 0.1F;  // How far the scan of one floor may depart from one height.

}  // namespace

Pose z_up_from_model() { return Pose(Eigen::Matrix3d{{1, 0, 0}, {0, 0, -1}, {0, 1, 0}}); }

UprightScan::UprightScan(const std::vector<ModelPiece>& pieces, const Pose& model_from_world, Frames all,
                         std::vector<FramePose> world_poses)
    : model(pieces), frames(std::move(all)), poses(std::move(world_poses)) {
  constexpr double kFinestSpacing = 0.02;
  constexpr double kMostPoints = 4e6;  // About 100 MB.
  const Eigen::Isometry3f turn = z_up_from_model().cast<float>();
  Eigen::AlignedBox3f extent;
  for (Eigen::Vector3f& vertex : model.mesh.vertices) extent.extend(vertex = turn * vertex);
  for (FramePose& pose : poses)
    pose.world_from_camera = z_up_from_model() * model_from_world * pose.world_from_camera;
  double area = 0;
  for (const Triangle& corners : model.mesh.triangles)
    area += area_normal(model.mesh.vertices, corners).norm() / 2;
  spacing = std::max(kFinestSpacing, std::sqrt(area / kMostPoints));
  points = points_in(model.mesh, extent, spacing);
}

bool Storey::holds(float height) const { return height > floor - kUnevenness && height < top - kUnevenness; }

std::vector<Storey> find_storeys(const UprightScan& scan) {
  constexpr float kLeastFloor = 1;      // m²
  constexpr float kLeastHeight = 2.1F;  // Of a storey. What is level and lower is furniture, or a stair.
  constexpr float kViewsApart = 0.2F;   // scene depths: each place is then in about five views
  std::vector<float> heights;
  for (const SurfacePoint& point : scan.points) {
    if (faces_up(point.normal)) heights.push_back(point.position.z());
  }
  std::ranges::sort(heights);
  const std::vector<int> posed = frames_of_component(scan.poses, 0);
  const auto height_of = [&](int frame) { return scan.poses[frame].world_from_camera.translation().z(); };
  const auto from = [&](float height) { return std::ranges::lower_bound(heights, height); };
  std::vector<Storey> storeys;
  for (auto low = heights.begin(); low != heights.end();) {
    const float level = low[(from(*low + 2 * kUnevenness) - low) / 2];
    const auto is_carried = [&](int frame) {
      return height_of(frame) > level && height_of(frame) < level + kLeastHeight + kUnevenness;
    };
    if ((from(*low + kUnevenness) - low) * scan.spacing * scan.spacing < kLeastFloor ||
        std::ranges::none_of(posed, is_carried)) {
      low = from(*low + kUnevenness / 4);
      continue;
    }
    if (!storeys.empty()) storeys.back().top = level;
    storeys.push_back({level, INFINITY});
    low = from(level + kLeastHeight);
  }
  for (Storey& storey : storeys) {
    std::ranges::copy_if(posed, std::back_inserter(storey.frames),
                         [&](int frame) { return storey.holds(height_of(frame)); });
    for (const SurfacePoint& point : scan.points) {
      if (storey.holds(point.position.z())) storey.extent.extend(point.position.head<2>().cast<double>());
    }
    for (const int frame : storey.frames)
      storey.extent.extend(scan.poses[frame].world_from_camera.translation().head<2>());
    storey.viewpoints = frames_worth_fusing(storey.frames, scan.poses, scan.frames, kViewsApart);
  }
  return storeys;
}

}  // namespace reconstruct
