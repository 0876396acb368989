#include "model/collapses.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "core/parallel.h"
#include "model/simplify.h"

namespace reconstruct {
namespace {

constexpr float kMaxRimDrift = 1;  // voxels

/// Merges one vertex into another, which moves.
struct Collapse {
  int32_t removed;
  int32_t kept;
  Eigen::Vector3f position;
};

/// Works in passes, in each of which a vertex takes part in one collapse at most. That needs no priority
/// queue and no adjacency that changes.
class Simplifier {
 public:
  explicit Simplifier(CollapsingSurface& surface)
      : surface_(surface),
        quadrics_(surface.quadrics),
        drifts_(surface.drifts),
        on_rim_(surface.vertices.size(), true) {}

  void run_pass(double tolerance) {
    const Fans fans(surface_);
    find_rims(fans);
    std::vector<Queue> queues(surface_.triangles.size() / kTrianglesPerTask + 1);
    parallel_ranges(surface_.triangles.size(), kTrianglesPerTask, [&](size_t begin, size_t end) {
      for (size_t i = begin; i < end; ++i) propose(i, tolerance, queues[begin / kTrianglesPerTask]);
    });
    std::vector<bool> touched(surface_.vertices.size());
    for (size_t rank = 0; rank < kRanks; ++rank) {
      for (const Queue& queue : queues) {
        for (const Collapse& collapse : queue[rank]) {
          if (touched[collapse.removed] || touched[collapse.kept] || !apply(collapse, fans)) continue;
          touched[collapse.removed] = touched[collapse.kept] = true;
        }
      }
    }
    std::erase_if(surface_.triangles, is_gone);
  }

 private:
  static constexpr size_t kTrianglesPerTask = 8192;
  static constexpr size_t kRanks = 12;
  using Queue = std::array<std::vector<Collapse>, kRanks>;  ///< The cheap and short edges first.

  static bool is_gone(const Triangle& corners) { return corners[0] < 0; }
  static bool has(const Triangle& corners, int vertex) {
    return corners[0] == vertex || corners[1] == vertex || corners[2] == vertex;
  }

  void find_rims(const Fans& fans) {
    // A collapse puts no vertex on a rim, so only edges between those that were on one are looked at.
    const std::vector<bool> were_on_rim = std::exchange(on_rim_, std::vector<bool>(on_rim_.size()));
    rim_edges_.assign(surface_.triangles.size(), 0);
    parallel_ranges(rim_edges_.size(), kTrianglesPerTask, [&](size_t begin, size_t end) {
      for (size_t i = begin; i < end; ++i) {
        const Triangle& corners = surface_.triangles[i];
        for (int k = 0; k < 3; ++k) {
          const int a = corners[k];
          const int b = corners[(k + 1) % 3];
          if (were_on_rim[a] && were_on_rim[b] && fans.across(a, b) < 0) rim_edges_[i] |= 1 << k;
        }
      }
    });
    for (size_t i = 0; i < rim_edges_.size(); ++i) {
      for (int k = 0; k < 3; ++k) {
        if ((rim_edges_[i] >> k & 1) != 0)
          on_rim_[surface_.triangles[i][k]] = on_rim_[surface_.triangles[i][(k + 1) % 3]] = true;
      }
    }
  }

  void propose(size_t triangle, double tolerance, Queue& queue) const {
    const Points& vertices = surface_.vertices;
    for (int k = 0; k < 3; ++k) {
      int a = surface_.triangles[triangle][k];
      int b = surface_.triangles[triangle][(k + 1) % 3];
      const bool along_rim = (rim_edges_[triangle] >> k & 1) != 0;
      const double voxel = std::min(surface_.voxels[a], surface_.voxels[b]);
      if (voxel == 0 || (!along_rim && (a > b || (on_rim_[a] && on_rim_[b])))) continue;
      const double length = (vertices[a] - vertices[b]).norm() / (kLongestEdge * voxel);
      if (length >= 1) continue;
      const auto offer = [&](int removed, int kept, const Eigen::Vector3d& position) {
        // The error is the larger of the two ends' own. With their summed quadric, a wide plane would flatten
        // a small bump.
        const double error = std::max(quadrics_[a].error_at(position), quadrics_[b].error_at(position)) /
                             std::pow(tolerance * voxel, 2);
        if (error < 1)
          queue[kRanks * std::sqrt((std::max(error, 0.0) + length) / 2)].push_back(
              {removed, kept, position.cast<float>()});
      };
      if (on_rim_[a]) offer(b, a, vertices[a].cast<double>());
      if (on_rim_[b]) offer(a, b, vertices[b].cast<double>());
      if (on_rim_[a] || on_rim_[b]) continue;
      Quadric both = quadrics_[a];
      offer(a, b, (both += quadrics_[b]).minimum_near((vertices[a] + vertices[b]).cast<double>() / 2));
    }
  }

  /// The vertices around one, each as often as it is in its triangles. False if moving it to the collapse's
  /// position would fold a triangle over, or make an edge too long.
  bool gather_ring(int vertex, int partner, const Eigen::Vector3f& position, const Fans& fans,
                   std::vector<int>& ring) const {
    constexpr float kMinTurnCosine = 0.3F;
    const Points& vertices = surface_.vertices;
    ring.clear();
    for (const int triangle : fans[vertex]) {
      const Triangle& corners = surface_.triangles[triangle];
      if (is_gone(corners)) continue;
      const int k = corners[0] == vertex ? 0 : corners[1] == vertex ? 1 : 2;
      const int next = corners[(k + 1) % 3];
      const int last = corners[(k + 2) % 3];
      ring.push_back(next);
      ring.push_back(last);
      if (next == partner || last == partner) continue;
      const Eigen::Vector3f before = area_normal(vertices, corners);
      const Eigen::Vector3f side = vertices[next] - position;
      const Eigen::Vector3f after = side.cross(vertices[last] - position);
      if (before.dot(after) < kMinTurnCosine * before.norm() * after.norm() ||
          side.norm() > kLongestEdge * surface_.voxels[vertex])
        return false;
    }
    return true;
  }

  /// How far the rim would then lie from where it began; nothing where rims meet at the removed vertex.
  std::optional<float> drift_after(const Collapse& collapse) const {
    const auto& [removed, kept, position] = collapse;
    if (!on_rim_[removed]) return drifts_[kept];
    std::optional<float> drift;
    for (const int other : removed_ring_) {
      if (other == kept || std::count(removed_ring_.begin(), removed_ring_.end(), other) != 1) continue;
      if (drift) return std::nullopt;
      const Eigen::Vector3f rim = surface_.vertices[other] - position;
      const Eigen::Vector3f offset = surface_.vertices[removed] - position;
      const float part = std::clamp(offset.dot(rim) / (rim.squaredNorm() + 1e-20F), 0.0F, 1.0F);
      drift = std::max(drifts_[kept], drifts_[removed] + (offset - part * rim).norm());
    }
    return drift;
  }

  /// The link condition: the two ends may share only the neighbours that their common triangles give them.
  bool keeps_topology(const Collapse& collapse) {
    const auto common_triangles = std::count(removed_ring_.begin(), removed_ring_.end(), collapse.kept);
    int shared = 0;
    for (auto other = removed_ring_.begin(); other != removed_ring_.end(); ++other) {
      if (std::find(kept_ring_.begin(), kept_ring_.end(), *other) != kept_ring_.end() &&
          std::find(removed_ring_.begin(), other, *other) == other)
        ++shared;
    }
    // A lone triangle and a tetrahedron are as small as a piece gets.
    return shared == common_triangles &&
           std::ssize(removed_ring_) + std::ssize(kept_ring_) > 8 * common_triangles - 4;
  }

  bool apply(const Collapse& collapse, const Fans& fans) {
    const auto& [removed, kept, position] = collapse;
    if (!gather_ring(removed, kept, position, fans, removed_ring_) ||
        !gather_ring(kept, removed, position, fans, kept_ring_) || !keeps_topology(collapse))
      return false;
    const float voxel = std::min(surface_.voxels[removed], surface_.voxels[kept]);
    const std::optional<float> drift = drift_after(collapse);
    if (!drift || *drift > kMaxRimDrift * surface_.voxels[kept]) return false;
    for (const int triangle : fans[removed]) {
      Triangle& corners = surface_.triangles[triangle];
      if (has(corners, kept)) corners.fill(-1);
      std::replace(corners.begin(), corners.end(), removed, kept);
    }
    surface_.vertices[kept] = position;
    surface_.voxels[kept] = voxel;
    quadrics_[kept] += quadrics_[removed];
    drifts_[kept] = *drift;
    return true;
  }

  Surface& surface_;
  std::vector<Quadric>& quadrics_;
  std::vector<float>& drifts_;
  std::vector<bool> on_rim_;
  std::vector<uint8_t> rim_edges_;  ///< A bit for each edge of each triangle.
  std::vector<int> removed_ring_;
  std::vector<int> kept_ring_;
};

}  // namespace

void collapse_edges(double tolerance, double settled, CollapsingSurface& surface) {
  Simplifier simplifier(surface);
  for (size_t before = SIZE_MAX; surface.triangles.size() < settled * before;) {
    before = surface.triangles.size();
    simplifier.run_pass(tolerance);
  }
}

}  // namespace reconstruct
