#include "loops/places.h"

#include "core/parallel.h"
#include "core/pose_graph.h"
#include "core/statistics.h"

namespace reconstruct {

Place::Place(Submap own, Reader reader) : submap(std::move(own)), content(std::move(reader)) {
  const auto cloud = surface();
  centre = centroid(cloud->cloud.points);
  radius = spread_radius(cloud->cloud.points);
}

double overlap_in(const PoseGraph& graph, const Place& source, const Place& target) {
  return cloud_overlap(*source.surface(), *target.surface(),
                       graph.target_from_source(target.submap.anchor(), source.submap.anchor()));
}

std::vector<std::vector<int>> overlapping_places(const std::vector<Place>& places, const PoseGraph& graph,
                                                 double min_overlap, size_t count,
                                                 const std::function<bool(int)>& asks) {
  const size_t nearest = 3 * count + 20;  // Half of the nearest are later places, and some do not overlap.
  const std::vector<int> roots = component_roots(graph);
  Points centres;
  for (const Place& place : places)
    centres.emplace_back((graph.world_from_node[place.submap.anchor()] * place.centre).cast<float>());
  const PointIndex index(centres);
  return parallel_map(places.size(), [&](size_t target) {
    if (asks && !asks(target)) return std::vector<int>();
    std::vector<std::pair<double, int>> scored;
    for (const auto [source, squared_distance] : index.nearest(centres[target], nearest)) {
      if (source >= static_cast<int>(target) ||
          roots[places[source].submap.anchor()] != roots[places[target].submap.anchor()])
        continue;
      if (std::sqrt(squared_distance) > overlap_reach(places[source].radius, places[target].radius)) continue;
      const double overlap = overlap_in(graph, places[source], places[target]);
      if (overlap >= min_overlap) scored.emplace_back(overlap, source);
    }
    return best_of(scored, count);
  });
}

}  // namespace reconstruct
