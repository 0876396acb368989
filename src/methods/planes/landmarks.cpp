#include "methods/planes/landmarks.h"

#include <ceres/autodiff_cost_function.h>
#include <ceres/loss_function.h>

#include "core/normal_equations.h"
#include "optimization/pose_parameters.h"

namespace reconstruct {
namespace {

/// The points x with normal·(x − origin) = offset.
struct PlaneUnknowns {
  Eigen::Vector3d origin;
  Eigen::Vector3d normal;
  double offset = 0;
};

/// The patch's distance from the plane, and its tilt along each of its extents. The squares sum to those of
/// its points' distances, over their variance. Sliding within the plane costs nothing.
struct PlaneResidual {
  PlanePatch patch;
  Eigen::Vector3d origin;
  double weight;

  template <class T>
  bool operator()(const T* node, const T* normal, const T* offset, T* residual) const {
    using Vector = Eigen::Vector3<T>;
    const Vector local = Eigen::Quaternion<T>(node + 3).conjugate() * Vector(normal);
    residual[0] = weight * (local.dot(patch.centre.cast<T>()) +
                            Vector(normal).dot(Vector(node) - origin.cast<T>()) - *offset);
    for (int axis = 0; axis < 2; ++axis)
      residual[1 + axis] = weight * local.dot(patch.extents.col(axis).cast<T>());
    return true;
  }
};

/// The mean of a group's patches, by their sizes.
PlaneUnknowns mean_plane(const std::vector<SeenPlane>& group, const PoseGraph& graph) {
  PlaneUnknowns plane{Eigen::Vector3d::Zero(), Eigen::Vector3d::Zero()};
  double points = 0;
  for (const SeenPlane& seen : group) {
    const PlanePatch patch = seen.in_world(graph);
    plane.origin += patch.points * patch.centre;
    plane.normal += patch.points * patch.normal;
    points += patch.points;
  }
  return {plane.origin / points, plane.normal.normalized()};
}

struct PlaneMeasurements : SideMeasurements {
  struct Sighting {
    int node;
    size_t plane;
    PlaneResidual residual;
    double tolerated;  ///< The residual from which the patch may well be another plane.
  };

  size_t size() const override { return sightings.size(); }

  void add_to(ceres::Problem& problem, std::vector<PoseParameters>& nodes, size_t index) override {
    const Sighting& seen = sightings[index];
    PlaneUnknowns& plane = planes[seen.plane];
    if (!problem.HasParameterBlock(plane.normal.data())) add_direction_block(problem, plane.normal);
    problem.AddResidualBlock(
        new ceres::AutoDiffCostFunction<PlaneResidual, 3, 7, 3, 1>(new PlaneResidual(seen.residual)),
        new ceres::CauchyLoss(seen.tolerated), nodes[seen.node].data(), plane.normal.data(), &plane.offset);
  }

  double error(const PoseGraph& graph, size_t index) const override {
    const Sighting& seen = sightings[index];
    Eigen::Vector3d rows;
    seen.residual(to_parameters(graph.world_from_node[seen.node]).data(), planes[seen.plane].normal.data(),
                  &planes[seen.plane].offset, rows.data());
    return rows.norm();
  }

  /// It is met where the patch lies in its plane. The plane's node is at its origin.
  PoseEdge edge_of(const PoseGraph& graph, size_t index) const {
    const auto& [node, plane_number, residual, tolerated] = sightings[index];
    const PlaneUnknowns& plane = planes[plane_number];
    const PlanePatch& patch = residual.patch;
    const PlanePatch placed = patch.moved_by(graph.world_from_node[node]);
    const Eigen::Vector3d centre = placed.centre - plane.origin;
    const Eigen::Vector3d turn = placed.normal.cross(plane.normal);
    const Pose plane_from_node =
        Eigen::Translation3d(centre - (plane.normal.dot(centre) - plane.offset) * plane.normal) *
        exp_se3((Vector6() << 0, 0, 0, turn).finished()) * Eigen::Translation3d(-placed.centre) *
        graph.world_from_node[node];
    NormalEquations system;
    const double weight = std::pow(residual.weight, 2) / (1 + std::pow(error(graph, index) / tolerated, 2));
    // Four points with the patch's centre and spread.
    for (int corner = 0; corner < 4; ++corner)
      system.add(patch.centre + (corner < 2 ? 1 : -1) * std::numbers::sqrt2 * patch.extents.col(corner % 2),
                 patch.normal, 0, weight / 4);
    // Nothing else would keep the plane's node from sliding far within the plane, where the edge is not
    // linear.
    constexpr double kFaint = 1e-7;
    system.hessian.diagonal().array() += kFaint * weight;
    return {static_cast<int>(plane_number), node, plane_from_node, system.hessian};
  }

  std::vector<PlaneUnknowns> planes;
  /// They are ordered by plane, so that each plane is in both folds of the cross-validation, the even and the
  /// odd.
  std::vector<Sighting> sightings;
};

}  // namespace

std::vector<PlaneLandmark> apply_planes(const std::vector<SeenPlane>& seen, double voxel, PoseGraph& graph,
                                        Landmarks* solved) {
  constexpr double kMaxGap = 0.4;  // voxels, like the next two
  constexpr double kTolerated = 0.15;
  constexpr double kLeastRoughness = 0.01;
  const std::vector<std::vector<SeenPlane>> groups = associate_planes(seen, graph, kMaxGap * voxel);
  PlaneMeasurements measurements;
  for (const std::vector<SeenPlane>& group : groups) {
    const PlaneUnknowns& plane = measurements.planes.emplace_back(mean_plane(group, graph));
    if (group.size() < 2) continue;
    for (const auto& [node, patch] : group) {
      const double weight = std::sqrt(patch.points) / std::max(patch.roughness, kLeastRoughness * voxel);
      measurements.sightings.push_back(
          {node, measurements.planes.size() - 1, {patch, plane.origin, weight}, weight * kTolerated * voxel});
    }
  }
  const double edge_weight = measurements.size() > 0 ? solve_with(measurements, voxel, graph) : 1;
  if (solved != nullptr) {
    for (const PlaneUnknowns& plane : measurements.planes)
      solved->world_from_node.emplace_back(Eigen::Translation3d(plane.origin));
    for (size_t i = 0; i < measurements.size(); ++i)
      solved->edges.emplace_back(measurements.edge_of(graph, i)).information /= edge_weight;
  }

  std::vector<PlaneLandmark> landmarks;
  for (size_t i = 0; i < groups.size(); ++i) {
    const PlaneUnknowns mean = mean_plane(groups[i], graph);
    const auto& [origin, normal, offset] = groups[i].size() < 2 ? mean : measurements.planes[i];
    landmarks.push_back({normal, mean.origin - (normal.dot(mean.origin - origin) - offset) * normal});
    for (const SeenPlane& sighting : groups[i]) landmarks.back().keyframes.push_back(sighting.node);
  }
  return landmarks;
}

}  // namespace reconstruct
