#include "core/parallel.h"
#include "model/cleaning.h"
#include "model/finish/hole_filling.h"
#include "registration/fit_levels.h"

namespace reconstruct {
namespace {

/// The triangles of least area that span a rim, by dynamic programming (Barequet and Sharir 1995). There are
/// none if each way would repeat an edge of the mesh.
std::vector<Triangle> least_area_span(const Mesh& mesh, const Fans& fans, const std::vector<int32_t>& rim) {
  const int count = rim.size();
  Eigen::MatrixXf areas = Eigen::MatrixXf::Zero(count, count);
  Eigen::MatrixXi tips(count, count);
  for (int gap = 2; gap < count; ++gap) {
    for (int from = 0, to = gap; to < count; ++from, ++to) {
      areas(from, to) = INFINITY;
      if (gap < count - 1 && std::max(fans.across(rim[from], rim[to]), fans.across(rim[to], rim[from])) >= 0)
        continue;
      for (int tip = from + 1; tip < to; ++tip) {
        const float area = areas(from, tip) + areas(tip, to) +
                           area_normal(mesh.vertices, {rim[from], rim[tip], rim[to]}).norm();
        if (area >= areas(from, to)) continue;
        areas(from, to) = area;
        tips(from, to) = tip;
      }
    }
  }
  std::vector<Triangle> triangles;
  if (std::isinf(areas(0, count - 1))) return triangles;
  for (std::vector chords{std::pair(0, count - 1)}; !chords.empty();) {
    const auto [from, to] = chords.back();
    chords.pop_back();
    if (to - from < 2) continue;
    triangles.push_back({rim[from], rim[tips(from, to)], rim[to]});
    chords.insert(chords.end(), {{from, tips(from, to)}, {tips(from, to), to}});
  }
  return triangles;
}

bool is_plausible(const std::vector<Triangle>& span, const Surface& surface, const Points& normals,
                  const FreeSpace& free_space) {
  constexpr float kPinhole = 25;    // Square voxels. An outline is no more exact than its width.
  constexpr float kLargest = 3000;  // A door, from across a room.
  float area = 0;
  float facing = 0;
  float ruled_out = 0;
  for (const Triangle& corners : span) {
    const auto [a, b, c] = corners;
    const float voxel = std::min({surface.voxels[a], surface.voxels[b], surface.voxels[c]});
    const Eigen::Vector3f normal = area_normal(surface.vertices, corners) / (2 * voxel * voxel);
    area += normal.norm();
    if (!(area < kLargest)) return false;
    facing += normal.dot(centre_of(normals, corners));
    if (free_space.objection_to(surface, corners) > 1) ruled_out += normal.norm();
  }
  // A span that faces against its rim is the back of a flap.
  return facing > -kMajority * area && ruled_out < kPinhole + kLeastOverlap * area;
}

}  // namespace

void close_small_holes(const FreeSpace& free_space, Surface& surface) {
  constexpr size_t kMostEdges = 100;
  const Fans fans(surface);
  const Points normals = vertex_normals(surface);
  const std::vector<std::vector<int32_t>> rims = rims_of(surface);
  for (const std::vector<Triangle>& span : parallel_map(rims.size(), [&](size_t i) {
         std::vector<Triangle> own;
         if (rims[i].size() <= kMostEdges) own = least_area_span(surface, fans, rims[i]);
         if (!is_plausible(own, surface, normals, free_space)) own.clear();
         return own;
       }))
    surface.triangles.insert(surface.triangles.end(), span.begin(), span.end());
}

}  // namespace reconstruct
