#include "model/solid/solid.h"

#include "core/error.h"
#include "core/parallel.h"
#include "core/point_index.h"
#include "model/sampling.h"
#include "model/simplify.h"
#include "model/solid/closing.h"
#include "model/texture/atlas.h"

namespace reconstruct {
namespace {

/// Simplifying cuts chords through what is curved. Each point goes back to the nearest tangent plane of the
/// full mesh.
void restore_detail(const Mesh& full, ScannedObject& object) {
  const float reach = 4 * object.spacing;  // About a voxel.
  const Points normals = vertex_normals(full);
  const PointIndex index(full.vertices);
  const Eigen::Isometry3f model_from_object = object.object_from_model.inverse();
  for (SurfacePoint& point : object.points) {
    Eigen::Vector3f normal = Eigen::Vector3f::Zero();
    Eigen::Array2f rise(0, 0);
    const Eigen::Vector3f place = model_from_object * point.position;
    for (const auto& [vertex, squared_distance] : index.within(place, 2 * reach, 4)) {
      if (normals[vertex].dot(model_from_object.linear() * point.normal) < std::cos(45 * kDegree)) continue;
      const float weight = 1 / (squared_distance + object.spacing * object.spacing);
      normal += weight * normals[vertex];
      rise += weight * Eigen::Array2f(normals[vertex].dot(full.vertices[vertex] - place), 1);
    }
    if (rise[1] == 0) continue;
    point.normal = object.object_from_model.linear() * normal.normalized();
    point.position += rise[0] / rise[1] * point.normal;
  }
}

/// Each texel takes the colour of the nearest place on the model. Far from any, it fades into the object's
/// mean.
std::vector<ModelPiece> with_colours_of(const JoinedModel& model, const ScannedObject& object,
                                        const Mesh& mesh, size_t unseen, float texel) {
  const PointIndex index(
      map_in_turn(object.points.size(), [&](size_t i) { return object.points[i].position; }));
  const Eigen::Isometry3f model_from_object = object.object_from_model.inverse();
  const float reach = 8 * object.spacing;
  Eigen::Array3f usual(0, 0, 0);
  for (const SurfacePoint& point : object.points)
    usual += model.colour_near(model_from_object * point.position, point.triangle) / object.points.size();
  const std::vector<Chart> charts = make_charts(mesh, std::vector<float>(mesh.triangles.size(), texel));
  const auto paint = [&](size_t chart, const Eigen::Vector2i& corner, Image<Rgb>& page,
                         Image<uint8_t>& covered) {
    for (const TexelRun& run : charts[chart].runs) {
      Eigen::Matrix3f corners;
      for (int k = 0; k < 3; ++k) corners.col(k) = mesh.vertices[mesh.triangles[run.triangle][k]];
      const Eigen::Matrix3f weights_from_texel = barycentric_map(charts[chart].flat(mesh, run.triangle));
      for (int x = run.begin; x < run.end; ++x) {
        const Eigen::Vector3f point =
            corners * clamped_weights(weights_from_texel * Eigen::Vector3f(x, run.y, 1));
        const SurfacePoint& nearest = object.points[index.nearest_within(point, INFINITY).index];
        const float own = std::min(reach * reach / (point - nearest.position).squaredNorm(), 1.0F);
        page.row(corner.y() + run.y)[corner.x() + x] =
            to_rgb(usual + own * (model.colour_near(model_from_object * point, nearest.triangle) - usual));
        covered.row(corner.y() + run.y)[corner.x() + x] = 255;
      }
    }
  };
  return pack_atlas(mesh, mesh.vertices, unseen, charts, paint);
}

}  // namespace

Solid make_solid(const std::vector<ModelPiece>& pieces, const Mesh& full, const Trajectory& cameras,
                 const std::optional<Eigen::AlignedBox3f>& box) {
  constexpr double kTolerance = 0.05;  // voxels
  const JoinedModel model(pieces);
  ScannedObject object = find_object(model.mesh, cameras, box);
  restore_detail(full, object);
  Surface surface = closed_surface(object);
  if (surface.triangles.empty()) reject("the surface there encloses nothing");
  const float voxel = surface.voxels.front();
  Solid solid{simplified(std::move(surface), kTolerance, SIZE_MAX)};
  Points& vertices = solid.mesh.vertices;
  for (Eigen::Vector3f& vertex : vertices) {
    if (vertex.y() < kTolerance * voxel) vertex.y() = 0;
  }

  Points measured;
  for (const SurfacePoint& point : object.points) {
    if (!model.is_filled(point.triangle)) measured.push_back(point.position);
  }
  const PointIndex index(std::move(measured));
  const auto is_seen = [&](const Triangle& corners) {
    return static_cast<bool>(index.nearest_within(centre_of(vertices, corners), 2 * voxel));
  };
  std::vector<Triangle>& triangles = solid.mesh.triangles;
  const size_t unseen = triangles.end() - std::stable_partition(triangles.begin(), triangles.end(), is_seen);
  double whole = 0;
  for (const Triangle& corners : solid.mesh.triangles) {
    const Eigen::Vector3f normal = area_normal(vertices, corners);
    solid.volume += vertices[corners[0]].dot(normal) / 6;
    whole += normal.norm();
    solid.unseen += is_seen(corners) ? 0 : normal.norm();
    solid.base += centre_of(vertices, corners).y() < kTolerance * voxel ? normal.norm() : 0;
  }
  solid.unseen /= whole;
  solid.base /= whole;
  const bool is_textured =
      std::ranges::none_of(pieces, [](const ModelPiece& piece) { return piece.texture.empty(); });
  solid.pieces = is_textured ? with_colours_of(model, object, solid.mesh, unseen, voxel / 3)
                             : std::vector{plain_piece(solid.mesh, unseen)};
  return solid;
}

}  // namespace reconstruct
