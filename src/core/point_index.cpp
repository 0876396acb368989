#include "core/point_index.h"

#include <nanoflann.hpp>

namespace reconstruct {
struct PointSource {
  Points points;

  size_t kdtree_get_point_count() const { return points.size(); }
  float kdtree_get_pt(size_t index, size_t axis) const { return points[index][axis]; }
  template <class Box>
  bool kdtree_get_bbox(Box& /*unused*/) const {
    return false;
  }
};

using KdTree =
    nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<float, PointSource>, PointSource, 3>;

struct PointIndex::Tree {
  explicit Tree(Points points) : source{std::move(points)}, index(3, source) {}

  PointSource source;
  KdTree index;
};

PointIndex::PointIndex(Points points) : tree_(std::make_shared<Tree>(std::move(points))) {}

namespace {

/// A result set for nanoflann. Its own result sets have changed between releases, in form and in meaning.
template <class Add>
struct Collector {
  using DistanceType = float;
  using IndexType = uint32_t;

  float squared_reach;
  Add add;  ///< Takes a neighbour within reach, and returns the squared reach from then on.

  // NOLINTBEGIN(readability-identifier-naming)
  float worstDist() const { return squared_reach; }
  bool addPoint(float squared_distance, uint32_t index) {
    if (squared_distance < squared_reach)
      squared_reach = add(Neighbour{static_cast<int>(index), squared_distance});
    return true;
  }
  // NOLINTEND(readability-identifier-naming)
  bool full() const { return true; }
  void sort() const {}
};

template <class Add>
void search_within(const KdTree& tree, const Eigen::Vector3f& query, float radius, const Add& add) {
  Collector<Add> collector{radius * radius, add};
  tree.findNeighbors(collector, query.data(), {});
}

}  // namespace

Neighbour PointIndex::nearest_within(const Eigen::Vector3f& query, float radius) const {
  Neighbour nearest;
  search_within(tree_->index, query, radius,
                [&](const Neighbour& nearer) { return (nearest = nearer).squared_distance; });
  return nearest;
}

std::vector<Neighbour> PointIndex::within(const Eigen::Vector3f& query, float radius, size_t count) const {
  thread_local std::vector<Neighbour> found;
  found.clear();
  search_within(tree_->index, query, radius, [&](const Neighbour& neighbour) {
    found.push_back(neighbour);
    return radius * radius;
  });
  const auto end = found.begin() + static_cast<ptrdiff_t>(std::min(found.size(), count));
  if (end != found.end()) std::ranges::nth_element(found, end, {}, &Neighbour::squared_distance);
  return {found.begin(), end};
}

std::vector<Neighbour> PointIndex::nearest(const Eigen::Vector3f& query, size_t count) const {
  std::vector<uint32_t> indices(count);
  std::vector<float> squared_distances(count);
  std::vector<Neighbour> found(
      tree_->index.knnSearch(query.data(), count, indices.data(), squared_distances.data()));
  for (size_t i = 0; i < found.size(); ++i) found[i] = {static_cast<int>(indices[i]), squared_distances[i]};
  return found;
}

}  // namespace reconstruct
