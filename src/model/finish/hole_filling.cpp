#include "model/finish/hole_filling.h"

#include <deque>
#include <set>

#include "core/parallel.h"
#include "core/point_index.h"
#include "core/statistics.h"
#include "model/finish/front.h"

namespace reconstruct {
namespace {

/// Positive if, seen against `normal`, the way from `a` to `b` has `c` on its left.
float left_of(const Eigen::Vector3f& a, const Eigen::Vector3f& b, const Eigen::Vector3f& c,
              const Eigen::Vector3f& normal) {
  return (b - a).cross(c - a).dot(normal);
}

class HoleFiller {
 public:
  HoleFiller(const FreeSpace& free_space, Surface& surface)
      : free_space_(free_space), surface_(surface), front_(surface) {}

  /// Adds triangles whose new sides are at most `span` voxels long. With a patch, they lie in its plane.
  void advance(float span, const FlatPatch* patch) {
    patch_ = patch;
    std::deque<int32_t> waiting;
    vertices_.clear();
    for (int32_t node = 0; node < front_.size(); ++node) {
      if (!front_[node].is_open() || (patch != nullptr && !is_near_patch(node))) continue;
      waiting.push_back(node);
      vertices_.push_back(front_[node].vertex);
    }
    sort_and_drop_repeats(vertices_);
    index_ =
        PointIndex(map_in_turn(vertices_.size(), [&](size_t i) { return surface_.vertices[vertices_[i]]; }));
    for (; !waiting.empty(); waiting.pop_front()) {
      const int32_t node = waiting.front();
      if (!front_[node].is_open() || (patch != nullptr && !continues_patch(node))) continue;
      if (patch != nullptr) front_.turn_to(node, patch->plane.normal());
      const int32_t end = front_[node].next;
      const float voxel = std::min(voxel_at(node), voxel_at(end));
      const int32_t tip = voxel > 0 ? tip_for(node, span * voxel, voxel) : -1;
      if (tip < 0) continue;
      const Eigen::Vector3f normal = normal_between(node, tip);
      const Triangle corners{front_[node].vertex, front_[end].vertex, front_[tip].vertex};
      if (!tried_.insert(corners).second || free_space_.objection_to(surface_, corners) > 1) continue;
      surface_.triangles.push_back(corners);
      waiting.insert(waiting.end(), {front_.add(node, tip, normal), node, front_[node].previous, end});
    }
  }

 private:
  const Eigen::Vector3f& place(int32_t node) const { return surface_.vertices[front_[node].vertex]; }
  float voxel_at(int32_t node) const { return surface_.voxels[front_[node].vertex]; }

  /// A door lies a little behind its wall. A plane is trusted for as far again as it is wide.
  bool is_near_patch(int32_t node) const {
    constexpr float kBand = 5;  // voxels
    return patch_->plane.absDistance(place(node)) < kBand * voxel_at(node) &&
           patch_->extent.squaredExteriorDistance(place(node)) < patch_->area;
  }

  /// Outside the patch itself, a rim must face its way. Inside, one of a door's frame need not.
  bool continues_patch(int32_t node) const {
    const float cosine = front_[node].normal.dot(patch_->plane.normal());
    const bool is_inside = patch_->extent.exteriorDistance(place(node)) < 3 * voxel_at(node);
    return is_near_patch(node) && is_near_patch(front_[node].next) &&
           cosine > (is_inside ? 0.2 : std::cos(30 * kDegree));
  }

  /// The chord of an arc is square to the mean of the normals at its ends. A tip that faces quite another way
  /// belongs to another surface, against which this one runs straight on.
  Eigen::Vector3f normal_between(int32_t node, int32_t tip) const {
    const Eigen::Vector3f& own = front_[node].normal;
    const Eigen::Vector3f& other = front_[tip].normal;
    return patch_ == nullptr && own.dot(other) > std::cos(45 * kDegree) ? (own + other).normalized() : own;
  }

  /// The nodes that the surface would reach if it went on from the edge of `node`.
  std::vector<int32_t> nodes_in_line(int32_t node, float reach, float voxel) const {
    constexpr float kSlope = 0.1F;  // The error of a normal at a rim.
    const Eigen::Vector3f middle = (place(node) + place(front_[node].next)) / 2;
    std::vector<int32_t> nodes;
    for (const Neighbour& neighbour : index_.within(middle, reach)) {
      for (const int32_t other : front_.nodes_at(vertices_[neighbour.index])) {
        if (!front_[other].is_open() || front_[other].normal.dot(front_[node].normal) < -0.5F) continue;
        if (patch_ != nullptr || std::abs(normal_between(node, other).dot(place(other) - middle)) <
                                     1.5F * voxel + kSlope * std::sqrt(neighbour.squared_distance))
          nodes.push_back(other);
      }
    }
    return nodes;
  }

  /// Whether the way from a node to a point starts in the gap.
  bool opens_to(int32_t node, const Eigen::Vector3f& point, const Eigen::Vector3f& normal) const {
    const Eigen::Vector3f& before = place(front_[node].previous);
    const Eigen::Vector3f& after = place(front_[node].next);
    const bool first = left_of(before, place(node), point, normal) > 0;
    const bool second = left_of(place(node), after, point, normal) > 0;
    return left_of(before, place(node), after, normal) > 0 ? first && second : first || second;
  }

  /// Whether a new side between two nodes would lie in the gap, and cross no edge of `others`.
  bool is_clear(int32_t from, int32_t to, const std::vector<int32_t>& others,
                const Eigen::Vector3f& normal) const {
    const auto crosses = [&](int32_t other) {
      const Eigen::Vector3f& start = place(other);
      const Eigen::Vector3f& end = place(front_[other].next);
      return start != place(from) && start != place(to) && end != place(from) && end != place(to) &&
             left_of(place(from), place(to), start, normal) * left_of(place(from), place(to), end, normal) <
                 0 &&
             left_of(start, end, place(from), normal) * left_of(start, end, place(to), normal) < 0;
    };
    return opens_to(from, place(to), normal) && opens_to(to, place(from), normal) &&
           std::ranges::none_of(others, crosses);
  }

  /// Among the nodes that are in plain view of the edge, the one from which it looks widest; or −1.
  int32_t tip_for(int32_t node, float reach, float voxel) const {
    constexpr size_t kTries = 4;
    const int32_t end = front_[node].next;
    const Eigen::Vector3f& normal = front_[node].normal;
    const std::vector<int32_t> others = nodes_in_line(node, reach, voxel);
    std::vector<std::pair<double, int>> scored;
    for (const int32_t other : others) {
      const float height = left_of(place(node), place(end), place(other), normal);
      if (height > 1e-4F * voxel * voxel && voxel_at(other) > 0)
        scored.emplace_back((place(other) - place(node)).dot(place(end) - place(other)) / height, other);
    }
    for (const int32_t tip : best_of(std::move(scored), kTries)) {
      if (front_.can_add(node, tip) &&
          (tip == front_[node].previous || is_clear(node, tip, others, normal)) &&
          (tip == front_[end].next || is_clear(end, tip, others, normal)))
        return tip;
    }
    return -1;
  }

  const FreeSpace& free_space_;
  Surface& surface_;
  Front front_;
  const FlatPatch* patch_ = nullptr;
  std::vector<int32_t> vertices_;  ///< Those of `index_`.
  PointIndex index_;
  std::set<Triangle> tried_;
};

}  // namespace

void fill_holes(const FreeSpace& free_space, const std::vector<FlatPatch>& patches, Surface& surface) {
  HoleFiller filler(free_space, surface);
  filler.advance(4, nullptr);
  // A voxel is a hundredth of the range, so the longest span is about as wide as a view.
  for (const float span : {20.0F, 70.0F}) {
    for (const FlatPatch& patch : patches) filler.advance(span, &patch);
  }
  filler.advance(10, nullptr);
}

}  // namespace reconstruct
