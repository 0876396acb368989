#include "model/joined_model.h"

#include <unordered_map>

#include "core/grid.h"
#include "model/sampling.h"
#include "sensor/frame.h"

namespace reconstruct {

// By the R2 sequence, which spreads any number of points evenly.
SurfacePoints points_in(const Mesh& mesh, const Eigen::AlignedBox3f& box, float spacing) {
  SurfacePoints points;
  Eigen::Array2f place(0, 0);
  double owed = 0;
  for (int32_t i = 0; i < std::ssize(mesh.triangles); ++i) {
    const auto corner = [&](int k) -> const Eigen::Vector3f& { return mesh.vertices[mesh.triangles[i][k]]; };
    if (!box.intersects(Eigen::AlignedBox3f(corner(0)).extend(corner(1)).extend(corner(2)))) continue;
    const Eigen::Vector3f normal = area_normal(mesh.vertices, mesh.triangles[i]);
    for (owed += normal.norm() / (2 * spacing * spacing); owed >= 1; --owed) {
      place += Eigen::Array2f(0.7548777F, 0.5698403F);
      place -= place.floor();
      const Eigen::Array2f part = place.sum() > 1 ? 1 - place : place;
      const Eigen::Vector3f position =
          corner(0) + part[0] * (corner(1) - corner(0)) + part[1] * (corner(2) - corner(0));
      if (box.contains(position)) points.push_back({position, normal.normalized(), i});
    }
  }
  return points;
}

std::vector<SurfacePoints> connected_parts(const SurfacePoints& points, float side) {
  const auto cell_at = [&](const SurfacePoint& point) {
    return cell_of(point.position.x(), point.position.y(), point.position.z(), 1 / side);
  };
  std::unordered_map<Cell, int, CellHash> numbers;
  for (const SurfacePoint& point : points) numbers.emplace(cell_at(point), -1);
  std::vector<SurfacePoints> parts;
  for (const SurfacePoint& point : points) {
    int& own = numbers.at(cell_at(point));
    if (own < 0) {
      own = parts.size();
      parts.emplace_back();
      for (std::vector waiting{cell_at(point)}; !waiting.empty();) {
        const auto [x, y, z] = waiting.back();
        waiting.pop_back();
        for (int k = 0; k < 27; ++k) {
          const auto found = numbers.find({x + k % 3 - 1, y + k / 3 % 3 - 1, z + k / 9 - 1});
          if (found == numbers.end() || found->second >= 0) continue;
          found->second = own;
          waiting.push_back(found->first);
        }
      }
    }
    parts[own].push_back(point);
  }
  return parts;
}

JoinedModel::JoinedModel(const std::vector<ModelPiece>& pieces) {
  for (const ModelPiece& piece : pieces) {
    const int32_t first = mesh.vertices.size();
    for (const auto& vertex : piece.vertices) mesh.vertices.emplace_back(vertex.data());
    for (size_t i = 0; const auto& [a, b, c] : piece.triangles) {
      mesh.triangles.push_back({first + a, first + b, first + c});
      origins.emplace_back(&piece, i++);
    }
  }
}

Eigen::Array3f JoinedModel::colour_near(const Eigen::Vector3f& point, int32_t triangle) const {
  const auto [piece, number] = origins[triangle];
  if (piece->texture.empty()) return Eigen::Array3f::Constant(kPlainGrey);
  const Triangle& corners = mesh.triangles[triangle];
  const Eigen::Vector3f normal = area_normal(mesh.vertices, corners);
  Eigen::Array3f sum(0, 0, 0);
  for (int k = 0; k < 3; ++k) {
    const Eigen::Vector3f side = mesh.vertices[corners[(k + 1) % 3]] - point;
    const auto [u, v] = piece->texture_coordinates[piece->triangles[number][k]];
    sum += std::max(side.cross(mesh.vertices[corners[(k + 2) % 3]] - point).dot(normal), 1e-30F) *
           Eigen::Array3f(u, v, 1);
  }
  const Image<Rgb>& texture = piece->texture;
  return colour_at(texture, sum[0] / sum[2] * texture.width - 0.5F, sum[1] / sum[2] * texture.height - 0.5F);
}

}  // namespace reconstruct
