#include "model/finish/finish.h"

#include <map>
#include <utility>

#include "core/resources.h"
#include "model/cleaning.h"
#include "model/finish/flatten.h"
#include "model/finish/hole_filling.h"
#include "model/sampling.h"
#include "model/simplify.h"

namespace reconstruct {
namespace {

/// Removes the triangles for which is_dropped(number) holds, and keeps `measured` the count of the first
/// ones.
template <class Predicate>
void drop_triangles(Surface& surface, size_t& measured, const Predicate& is_dropped) {
  std::vector<Triangle> kept;
  for (size_t i = 0, before = measured; i < surface.triangles.size(); ++i) {
    if (!is_dropped(i)) {
      kept.push_back(surface.triangles[i]);
    } else if (i < before) {
      --measured;
    }
  }
  surface.triangles = std::move(kept);
}

/// Cuts the bridges that filling made between two rims. Then removes from the rims, again and again, the
/// spikes that were filled in or are narrower than the mesh can resolve. A filling that did not close its
/// hole may be in an opening, so there a third of the usual objection counts.
void trim_rims(const FreeSpace& free_space, Surface& surface, size_t& measured) {
  constexpr int kLayers = 12;
  const Fans fans(surface);
  std::vector<bool> is_on_rim(surface.vertices.size());
  std::vector<uint8_t> open_sides(surface.triangles.size());
  std::vector<int32_t> front;
  for (size_t i = 0; i < open_sides.size(); ++i) {
    for (int k = 0; k < 3; ++k) {
      if (fans.across(surface.triangles[i][k], surface.triangles[i][(k + 1) % 3]) >= 0) continue;
      is_on_rim[surface.triangles[i][k]] = true;
      if (open_sides[i]++ == 0) front.push_back(i);
    }
  }
  std::vector<bool> is_dropped(open_sides.size());
  for (int layer = 0; layer < kLayers; ++layer) {
    std::erase_if(front, [&](size_t i) {
      const auto [a, b, c] = surface.triangles[i];
      const float voxel = std::min({surface.voxels[a], surface.voxels[b], surface.voxels[c]});
      if (is_dropped[i] || voxel == 0) return true;
      is_dropped[i] =
          i < measured
              ? open_sides[i] > 1 && area_normal(surface.vertices, {a, b, c}).norm() < 4 * voxel * voxel
              : open_sides[i] > 1 || (layer == 0 && is_on_rim[a] && is_on_rim[b] && is_on_rim[c]) ||
                    3 * free_space.objection_to(surface, {a, b, c}) > 1;
      return !is_dropped[i];
    });
    for (const int32_t i : std::exchange(front, {})) {
      for (int k = 0; k < 3; ++k) {
        const int other = fans.across(surface.triangles[i][k], surface.triangles[i][(k + 1) % 3]);
        if (other >= 0) ++open_sides[front.emplace_back(other)];
      }
    }
  }
  drop_triangles(surface, measured, [&](size_t i) { return is_dropped[i]; });
}

/// Pieces that float free, and of which less was measured than a square of 12 voxels, or which are ribbons:
/// on the mean under 4 voxels wide.
void drop_scraps(Surface& surface, size_t& measured) {
  constexpr float kLeastArea = 12 * 12;
  constexpr float kLeastWidth = 4;
  const Fans fans(surface);
  const std::vector<int32_t> pieces = pieces_of(surface);
  std::vector<float> areas(pieces.size());
  std::vector<float> rims(pieces.size());
  for (size_t i = 0; const Triangle& corners : surface.triangles) {
    // A piece that goes on in another tile has a voxel of 0 there, and so counts as large.
    const float voxel =
        std::min({surface.voxels[corners[0]], surface.voxels[corners[1]], surface.voxels[corners[2]]});
    if (i++ < measured)
      areas[pieces[corners[0]]] +=
          voxel > 0 ? area_normal(surface.vertices, corners).norm() / (2 * voxel * voxel) : INFINITY;
    for (int k = 0; k < 3 && voxel > 0; ++k) {
      if (fans.across(corners[k], corners[(k + 1) % 3]) < 0)
        rims[pieces[corners[0]]] +=
            (surface.vertices[corners[k]] - surface.vertices[corners[(k + 1) % 3]]).norm() / voxel;
    }
  }
  const auto largest = std::ranges::max_element(areas) - areas.begin();
  drop_triangles(surface, measured, [&](size_t i) {
    const int32_t piece = pieces[surface.triangles[i][0]];
    return piece != largest && areas[piece] < std::max(kLeastArea, kLeastWidth * rims[piece] / 2);
  });
}

/// Halves the edges that are longer than simplifying allows, on both of their sides.
void split_long_edges(Surface& surface, size_t& measured) {
  std::map<std::pair<int32_t, int32_t>, int32_t> middles;
  const auto middle_of = [&](int32_t a, int32_t b) {
    const auto [found, is_new] = middles.try_emplace(std::minmax(a, b), surface.vertices.size());
    if (is_new) {
      surface.vertices.emplace_back(((surface.vertices[a] + surface.vertices[b]) / 2).eval());
      surface.voxels.push_back(std::max(surface.voxels[a], surface.voxels[b]));
      surface.colours.push_back(to_rgb((to_floats(surface.colours[a]) + to_floats(surface.colours[b])) / 2));
    }
    return found->second;
  };
  const auto excess = [&](int32_t a, int32_t b) {
    const float limit = kLongestEdge * std::max(surface.voxels[a], surface.voxels[b]);
    const float length = (surface.vertices[a] - surface.vertices[b]).norm();
    return limit > 0 && length > limit ? length : 0;
  };
  const std::vector<Triangle> whole = std::exchange(surface.triangles, {});
  for (size_t i = 0, before = measured; i < whole.size(); ++i) {
    for (std::vector parts{whole[i]}; !parts.empty();) {
      auto [a, b, c] = parts.back();
      parts.pop_back();
      while (excess(a, b) < std::max(excess(b, c), excess(c, a))) a = std::exchange(b, std::exchange(c, a));
      if (excess(a, b) == 0) {
        surface.triangles.push_back({a, b, c});
      } else {
        parts.insert(parts.end(), {{a, middle_of(a, b), c}, {middle_of(a, b), b, c}});
      }
    }
    if (i < before) measured = surface.triangles.size();
  }
}

}  // namespace

FinishedMesh finished_tile(Surface surface, double share, const SimplificationOptions& options,
                           const Frames& frames, const std::vector<FramePose>& poses,
                           const std::vector<int>& posed) {
  const std::vector<FlatPatch> patches =
      options.finish() ? flatten_planes(surface) : std::vector<FlatPatch>();
  release_free_memory();
  // The vertices that tiles share stay, and so does about a triangle for each.
  const size_t fixed = 2 * std::ranges::count(surface.voxels, 0.0F);
  surface = simplified(std::move(surface), options.tolerance(),
                       std::max<size_t>(share * options.max_triangles(), fixed));
  release_free_memory();
  if (!options.finish()) return {std::move(surface)};
  size_t measured = surface.triangles.size();
  const FreeSpace free_space(frames, poses, posed, surface);
  fill_holes(free_space, patches, surface);
  close_small_holes(free_space, surface);
  trim_rims(free_space, surface, measured);
  drop_scraps(surface, measured);
  close_small_holes(free_space, surface);
  split_long_edges(surface, measured);
  drop_unused_vertices(surface);
  const size_t filled = surface.triangles.size() - measured;
  return {std::move(surface), filled};
}

}  // namespace reconstruct
