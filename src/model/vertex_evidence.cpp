#include "model/vertex_evidence.h"

#include "core/parallel.h"
#include "model/depth_witness.h"
#include "model/vertex_groups.h"

namespace reconstruct {
namespace {

/// What the frames, in their order, say about one vertex.
struct VertexVotes {
  float weighted_offset = 0;  ///< Along the vertex's normal, m.
  float weight = 0;
  float support = 0;
  float against = 0;

  /// A sensor misses a thin thing more often than it invents one, so seeing it counts double.
  bool is_refuted() const { return against > 2 * support; }
};

std::vector<VertexVotes> gather_votes(const FusedFrames& fused, const Surface& surface, const Points& normals,
                                      Progress& progress) {
  const auto vote = kernels::vector_kernels().vote_on_vertices;
  VertexGroups groups(surface, normals);
  fused.for_each_batch({}, progress, [&](const std::vector<PosedFrame>& batch) {
    const auto witnesses = parallel_map(batch.size(), [&](size_t i) {
      return std::optional<DepthWitness>(std::in_place, batch[i].depth, batch[i].world_from_camera);
    });
    groups.visit(map_in_turn(batch.size(), [&](size_t k) { return witnesses[k]->view(); }),
                 [&](size_t k, const auto& group, auto& sums) { vote(witnesses[k]->images(), group, sums); });
  });
  return map_in_turn(normals.size(), [&](size_t i) {
    const Eigen::Array4f sums = groups.sums_at(i);
    return VertexVotes{sums[0], sums[1], sums[2], sums[3]};
  });
}

/// A fin hangs from a rim. Elsewhere, a vertex that no frame faced is only a kink of the noise.
std::vector<bool> false_vertices(const Surface& surface, const std::vector<VertexVotes>& votes) {
  constexpr int kLongestFin = 6;  // voxels: twice the truncation
  const Fans fans(surface);
  std::vector<bool> is_false(votes.size());
  std::vector<int32_t> ring;
  for (int32_t vertex = 0; vertex < std::ssize(votes); ++vertex) {
    const auto is_at_rim = [&](int32_t triangle) {
      const Triangle& corners = surface.triangles[triangle];
      return fans.across(vertex, corners[(std::ranges::find(corners, vertex) - corners.begin() + 1) % 3]) < 0;
    };
    is_false[vertex] = votes[vertex].is_refuted() ||
                       (votes[vertex].support == 0 && std::ranges::any_of(fans[vertex], is_at_rim));
    if (is_false[vertex]) ring.push_back(vertex);
  }
  for (int step = 0; step < kLongestFin; ++step) {
    for (const int32_t vertex : std::exchange(ring, {})) {
      for (const int32_t triangle : fans[vertex]) {
        for (const int32_t other : surface.triangles[triangle]) {
          if (!is_false[other] && votes[other].support == 0) is_false[ring.emplace_back(other)] = true;
        }
      }
    }
  }
  return is_false;
}

}  // namespace

void hold_to_evidence(const FusedFrames& fused, Progress& progress, Surface& surface) {
  const Points normals = smooth_normals(surface);
  const std::vector<VertexVotes> votes = gather_votes(fused, surface, normals, progress);
  // Each vertex takes the mean of the places that it and its neighbours were measured at.
  std::vector<Eigen::Array2f> sums(votes.size(), Eigen::Array2f::Zero());
  constexpr float kShape = 0.5F;  // How much of the surface's own curvature is averaged too.
  for (const Triangle& corners : surface.triangles) {
    for (const int32_t to : corners) {
      for (const int32_t from : corners) {
        const float rise = kShape * normals[to].dot(surface.vertices[from] - surface.vertices[to]);
        sums[to] +=
            Eigen::Array2f(votes[from].weighted_offset + rise * votes[from].weight, votes[from].weight);
      }
    }
  }
  for (size_t i = 0; i < votes.size(); ++i) {
    if (sums[i][1] == 0) continue;
    // The volume errs by swelling. An offset outwards, or a small one, is the noise of fewer measurements.
    const float offset = sums[i][0] / sums[i][1];
    constexpr float kRamp = 0.3F;  // voxels
    surface.vertices[i] +=
        std::clamp(-offset / (kRamp * surface.voxels[i]), 0.0F, 1.0F) * offset * normals[i];
  }
  const std::vector<bool> is_false = false_vertices(surface, votes);
  std::erase_if(surface.triangles, [&](const Triangle& corners) {
    return std::ranges::any_of(corners, [&](int32_t corner) { return is_false[corner]; });
  });
  drop_unused_vertices(surface);
}

}  // namespace reconstruct
