#include "model/simplify.h"

#include "core/parallel.h"
#include "model/collapses.h"
#include "model/numbering.h"

namespace reconstruct {
namespace {

/// A part's vertices and quadrics fit in a core's cache, and its border is short beside its area.
constexpr size_t kPartTriangles = 16384;

/// Some consecutive triangles of a surface, with vertices of their own.
struct SurfacePart {
  CollapsingSurface surface;
  std::vector<int32_t> origins;  ///< The numbers of its vertices in the whole.
};

std::vector<bool> shared_between_parts(const Surface& whole) {
  std::vector<int32_t> parts(whole.vertices.size(), -1);
  std::vector<bool> is_shared(parts.size());
  for (size_t i = 0; i < whole.triangles.size(); ++i) {
    const int32_t part = i / kPartTriangles;
    for (const int32_t corner : whole.triangles[i]) {
      if (const int32_t last = std::exchange(parts[corner], part); last >= 0 && last != part)
        is_shared[corner] = true;
    }
  }
  return is_shared;
}

/// The vertices that it shares with others get a voxel of 0, and so stay.
SurfacePart cut_out(const Surface& whole, std::span<const Triangle> triangles,
                    const std::vector<bool>& is_shared) {
  SurfacePart part;
  CollapsingSurface& own = part.surface;
  Numbering numbers(3 * triangles.size());
  for (Triangle corners : triangles) {
    const Quadric plane(area_normal(whole.vertices, corners).cast<double>(),
                        whole.vertices[corners[0]].cast<double>());
    for (int32_t& corner : corners) {
      const int32_t number = numbers.number_of(corner + 1, part.origins.size());
      if (number == std::ssize(part.origins)) {
        part.origins.push_back(corner);
        own.vertices.push_back(whole.vertices[corner]);
        own.voxels.push_back(is_shared[corner] ? 0 : whole.voxels[corner]);
        own.quadrics.emplace_back();
      }
      corner = number;
      own.quadrics[corner] += plane;
    }
    own.triangles.push_back(corners);
  }
  own.drifts.resize(own.vertices.size());
  return part;
}

/// Appends the vertices that a part still uses, and its triangles. `numbers` are those of the vertices of
/// `whole` in `joined`, or −1.
void append_part(const SurfacePart& part, const Surface& whole, std::vector<int32_t>& numbers,
                 CollapsingSurface& joined) {
  const CollapsingSurface& own = part.surface;
  std::vector<bool> is_added(own.vertices.size());
  for (Triangle corners : own.triangles) {
    for (int32_t& corner : corners) {
      const int32_t origin = part.origins[corner];
      if (numbers[origin] < 0) {
        numbers[origin] = joined.vertices.size();
        joined.vertices.push_back(own.vertices[corner]);
        joined.voxels.push_back(own.voxels[corner] > 0 ? own.voxels[corner] : whole.voxels[origin]);
        if (!whole.colours.empty()) joined.colours.push_back(whole.colours[origin]);
        joined.quadrics.emplace_back();
        joined.drifts.push_back(own.drifts[corner]);
      }
      if (!is_added[corner]) joined.quadrics[numbers[origin]] += own.quadrics[corner];
      is_added[corner] = true;
      corner = numbers[origin];
    }
    joined.triangles.push_back(corners);
  }
}

/// Most collapses are made here, in parts that do not depend on each other.
CollapsingSurface simplified_in_parts(const Surface& whole, double tolerance) {
  constexpr size_t kBatch = 32;      // parts
  constexpr double kSettled = 0.85;  // The borders are by then most of what is left to do.
  const std::vector<bool> is_shared = shared_between_parts(whole);
  const size_t count = (whole.triangles.size() + kPartTriangles - 1) / kPartTriangles;
  CollapsingSurface joined;
  std::vector<int32_t> numbers(whole.vertices.size(), -1);
  for (size_t first = 0; first < count; first += kBatch) {
    const auto parts = parallel_map(std::min(kBatch, count - first), [&](size_t i) {
      const std::span rest = std::span(whole.triangles).subspan((first + i) * kPartTriangles);
      SurfacePart part = cut_out(whole, rest.first(std::min(kPartTriangles, rest.size())), is_shared);
      collapse_edges(tolerance, kSettled, part.surface);
      return part;
    });
    for (const SurfacePart& part : parts) append_part(part, whole, numbers, joined);
  }
  return joined;
}

}  // namespace

Surface simplified(Surface surface, double tolerance, size_t max_triangles) {
  constexpr double kSettled = 0.985;
  constexpr double kMaxTolerance = 8;
  CollapsingSurface rest = simplified_in_parts(std::exchange(surface, {}), tolerance);
  while (tolerance < kMaxTolerance) {
    collapse_edges(tolerance, kSettled, rest);
    if (rest.triangles.size() <= max_triangles) break;
    tolerance *= 1.4;
  }
  surface = std::move(static_cast<Surface&>(rest));
  drop_unused_vertices(surface);
  return surface;
}

}  // namespace reconstruct
