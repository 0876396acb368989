#include "model/preview.h"

#include <opencv2/imgproc.hpp>

#include "core/opencv_view.h"
#include "core/parallel.h"
#include "core/statistics.h"
#include "model/raster.h"
#include "model/sampling.h"

namespace reconstruct {
namespace {

constexpr Camera kCamera{1200, 720, 1100, 1100, 599.5F, 359.5F};

/// From behind the first camera, far enough to hold most of the model and all of the path.
Pose preview_pose(const Points& vertices, const Points& path) {
  const Points probes = spread(vertices, 5000);
  const Eigen::Vector3d centre = (2 * centroid(probes) + centroid(path)) / 3;
  const auto reach = [&](const Points& points, double part) {
    std::vector<double> distances;
    for (const Eigen::Vector3f& point : points) distances.push_back((point.cast<double>() - centre).norm());
    return quantile(distances, part);
  };
  return Eigen::Translation3d(centre) * Eigen::AngleAxisd(15 * kDegree, Eigen::Vector3d::UnitY()) *
         Eigen::AngleAxisd((180 - 28) * kDegree, Eigen::Vector3d::UnitX()) *
         Eigen::Translation3d(0, 0, -2.6 * std::max(reach(probes, 0.9), reach(path, 1)));
}

Mesh mesh_of(const ModelPiece& piece) {
  Mesh mesh{.triangles = piece.triangles};
  for (const auto& vertex : piece.vertices) mesh.vertices.emplace_back(vertex.data());
  return mesh;
}

Rgb shade(const ModelPiece& piece, const Mesh& mesh, const Triangle& corners, const Viewpoint& view, int x,
          int y) {
  Eigen::Matrix3f points;
  for (int k = 0; k < 3; ++k) points.col(k) = view.in_camera(mesh.vertices[corners[k]]);
  if (piece.texture.empty()) {
    const Eigen::Vector3f towards = (view.position() - mesh.vertices[corners[0]]).normalized();
    return to_rgb(
        Eigen::Array3f::Constant(40 + 190 * area_normal(mesh.vertices, corners).normalized().dot(towards)));
  }
  const auto ray = kernels::scalar::pixel_ray(view.camera(), x, y);
  const Eigen::Vector3f weights = (points.inverse() * Eigen::Vector3f(ray.x, ray.y, 1)).cwiseMax(0);
  if (!(weights.sum() > 0) || !weights.allFinite()) return {kPlainGrey, kPlainGrey, kPlainGrey};
  Eigen::Vector2f at = Eigen::Vector2f::Zero();
  for (int k = 0; k < 3; ++k)
    at += weights[k] / weights.sum() * Eigen::Vector2f(piece.texture_coordinates[corners[k]].data());
  return to_rgb(
      colour_at(piece.texture, at.x() * piece.texture.width - 0.5F, at.y() * piece.texture.height - 0.5F));
}

}  // namespace

Image<Rgb> render_preview(const TexturedModel& model, const Trajectory& trajectory) {
  std::vector<Mesh> meshes;
  Points vertices;
  for (const ModelPiece& piece : model.pieces) {
    const Points& own = meshes.emplace_back(mesh_of(piece)).vertices;
    vertices.insert(vertices.end(), own.begin(), own.end());
  }
  Points path;
  for (const StampedPose& pose : trajectory)
    path.emplace_back((to_pose(model.model_from_world) * pose.world_from_camera.translation()).cast<float>());
  const Viewpoint view(kCamera, preview_pose(vertices, path));

  Image<Rgb> picture(kCamera.width, kCamera.height);
  std::fill(picture.pixels.begin(), picture.pixels.end(), Rgb{24, 28, 36});
  Image<float> nearness(kCamera.width, kCamera.height);
  for (size_t i = 0; i < meshes.size(); ++i) {
    const Rendering seen = Renderer(meshes[i]).render(view, BackFaces::kHide);
    parallel_for(kCamera.height, [&](int y) {
      for (int x = 0; x < kCamera.width; ++x) {
        if (seen.inverse_depth.row(y)[x] <= nearness.row(y)[x]) continue;
        nearness.row(y)[x] = seen.inverse_depth.row(y)[x];
        picture.row(y)[x] =
            shade(model.pieces[i], meshes[i], meshes[i].triangles[seen.triangles.row(y)[x]], view, x, y);
      }
    });
  }
  for (size_t i = 1; i < path.size(); ++i) {
    const auto from = view.project(view.in_camera(path[i - 1]));
    const auto to = view.project(view.in_camera(path[i]));
    if (from.inside && to.inside)
      cv::line(as_mat(picture), cv::Point2f(from.u, from.v), cv::Point2f(to.u, to.v), {255, 122, 41}, 2,
               cv::LINE_AA);
  }
  return picture;
}

}  // namespace reconstruct
