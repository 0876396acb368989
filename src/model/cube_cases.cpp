#include "model/cube_cases.h"

#include <algorithm>
#include <bit>

namespace reconstruct {
namespace {

using CubeStep = std::array<CubeEdge, 2>;

CubeEdge edge_between(unsigned a, unsigned b) {
  return {static_cast<uint8_t>(a & b), static_cast<uint8_t>(std::countr_zero(a ^ b))};
}

/// Where the surface crosses the faces. Each run of inside corners round a face is cut off on its own.
std::vector<CubeStep> steps_over_faces(unsigned inside) {
  std::vector<CubeStep> steps;
  for (unsigned face = 0; face < 6; ++face) {
    const unsigned axis = face / 2;
    const unsigned first = (face % 2) << axis;
    const unsigned u = 1 << (axis + 2 - face % 2) % 3;
    const unsigned v = 1 << (axis + 1 + face % 2) % 3;
    const std::array corners{first, first + u, first + u + v, first + v};  // Anticlockwise from outside.
    const auto is_inside = [&](int k) { return (inside >> corners[k % 4] & 1) != 0; };
    for (int k = 0; k < 4; ++k) {
      if (is_inside(k) || !is_inside(k + 1)) continue;
      int last = k + 1;
      while (is_inside(last + 1)) ++last;
      steps.push_back({edge_between(corners[k], corners[(k + 1) % 4]),
                       edge_between(corners[last % 4], corners[(last + 1) % 4])});
    }
  }
  return steps;
}

bool share_a_face(const CubeEdge& a, const CubeEdge& b) {
  return (~(a.corner ^ b.corner) & ~(1 << a.axis | 1 << b.axis) & 7) != 0;
}

/// Triangulates an outline as a fan. A diagonal that lay in a face of the cube could coincide with one of the
/// next cube's, so the fan starts at a corner that gives none.
void add_fan(std::vector<CubeEdge> outline, CubeTriangles& triangles) {
  const auto lies_in_face = [&](const CubeEdge& other) { return share_a_face(outline.front(), other); };
  for (size_t turn = 0;
       turn < outline.size() && std::any_of(outline.begin() + 2, outline.end() - 1, lies_in_face); ++turn)
    std::rotate(outline.begin(), outline.begin() + 1, outline.end());
  for (size_t i = 2; i < outline.size(); ++i) triangles.push_back({outline[0], outline[i - 1], outline[i]});
}

CubeTriangles triangles_of_case(unsigned inside) {
  CubeTriangles triangles;
  for (std::vector<CubeStep> steps = steps_over_faces(inside); !steps.empty();) {
    std::vector<CubeEdge> outline;
    for (auto step = steps.begin(); step != steps.end();) {
      outline.push_back(step->back());
      steps.erase(step);
      step =
          std::ranges::find_if(steps, [&](const CubeStep& next) { return next.front() == outline.back(); });
    }
    add_fan(std::move(outline), triangles);
  }
  return triangles;
}

}  // namespace

const std::array<CubeTriangles, 256>& cube_cases() {
  static const auto kCases = [] {
    std::array<CubeTriangles, 256> cases;
    for (unsigned inside = 0; inside < cases.size(); ++inside) cases[inside] = triangles_of_case(inside);
    return cases;
  }();
  return kCases;
}

}  // namespace reconstruct
