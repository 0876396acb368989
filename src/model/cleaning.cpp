#include "model/cleaning.h"

#include <algorithm>
#include <map>
#include <numeric>

namespace reconstruct {

std::vector<int32_t> pieces_of(const Mesh& mesh) {
  std::vector<int32_t> parents(mesh.vertices.size());
  std::iota(parents.begin(), parents.end(), 0);
  const auto root = [&](int32_t vertex) {
    while (parents[vertex] != vertex) vertex = parents[vertex] = parents[parents[vertex]];
    return vertex;
  };
  for (const auto& [a, b, c] : mesh.triangles) {
    const int32_t lowest = std::min({root(a), root(b), root(c)});
    for (const int32_t corner : {a, b, c}) parents[root(corner)] = lowest;
  }
  for (int32_t& parent : parents) parent = parents[parent];
  return parents;
}

std::vector<std::vector<int32_t>> rims_of(const Mesh& mesh) {
  const Fans fans(mesh);
  std::multimap<int32_t, int32_t> steps;
  for (const Triangle& corners : mesh.triangles) {
    for (int k = 0; k < 3; ++k) {
      if (fans.across(corners[k], corners[(k + 1) % 3]) < 0) steps.emplace(corners[(k + 1) % 3], corners[k]);
    }
  }
  std::vector<std::vector<int32_t>> rims;
  std::vector<int32_t> place(mesh.vertices.size(), -1);  // In the path.
  while (!steps.empty()) {
    std::vector<int32_t> path;
    for (auto step = steps.begin(); step != steps.end();) {
      const auto [from, to] = *step;
      steps.erase(step);
      place[from] = path.size();
      path.push_back(from);
      if (const int start = place[to]; start >= 0) {
        for (const int32_t vertex : rims.emplace_back(path.begin() + start, path.end())) place[vertex] = -1;
        path.resize(start);
      }
      step = steps.find(to);
    }
    for (const int32_t vertex : path) place[vertex] = -1;
  }
  return rims;
}

void drop_specks(Surface& surface, int min_triangles) {
  const std::vector<int32_t> pieces = pieces_of(surface);
  std::vector<int> sizes(pieces.size());
  int largest = 0;
  for (const Triangle& corners : surface.triangles) largest = std::max(largest, ++sizes[pieces[corners[0]]]);
  std::erase_if(surface.triangles, [&](const Triangle& corners) {
    return sizes[pieces[corners[0]]] < std::min(min_triangles, largest);
  });
  drop_unused_vertices(surface);
}

void crop_surface(const Crop& crop, Surface& surface) {
  std::erase_if(surface.triangles, [&](const Triangle& corners) {
    return !std::all_of(corners.begin(), corners.end(),
                        [&](int corner) { return crop.contains(surface.vertices[corner]); });
  });
  drop_unused_vertices(surface);
}

}  // namespace reconstruct
