#include "methods/landmarks/global_graph.h"

#include <ceres/cost_function.h>
#include <ceres/loss_function.h>

#include "core/parallel.h"
#include "core/statistics.h"
#include "fusion/submap.h"
#include "methods/landmarks/extraction.h"
#include "methods/landmarks/odometry.h"
#include "optimization/pose_parameters.h"
#include "optimization/side_measurements.h"

namespace reconstruct {
namespace {

/// Follows the elements through all keyframes, in one map for each component of the graph.
std::vector<Landmark> follow_elements(const Words& shapes, const Frames& frames, const Odometry& odometry,
                                      const PoseGraph& graph) {
  const std::vector<Elements> seen = parallel_map("landmarks", odometry.keyframes().size(), [&](size_t i) {
    const int frame = odometry.keyframes()[i];
    HeldFrame held(frame, load_pyramid(frames, frame, cpu_backend()), {});
    Elements elements = extract_shapes(shapes, held, frames.sensor_at(frame));
    for (Element& element : elements) element.set_noise(frames.sensor_at(frame));
    return elements;
  });
  const std::vector<int> roots = component_roots(graph);
  std::map<int, LocalMap> maps;
  for (size_t i = 0; i < seen.size(); ++i) {
    LocalMap& map = maps.try_emplace(roots[i], MapRules{unified_residual, 1, seen.size()}).first->second;
    map.insert(i, {graph.world_from_node[i]}, seen[i],
               map.search(seen[i], graph.world_from_node[i]).associations);
  }
  std::vector<Landmark> landmarks;
  for (const auto& [root, map] : maps) {
    for (const auto& [number, landmark] : map.landmarks()) landmarks.push_back(landmark);
  }
  return landmarks;
}

/// The longest tracks, until each keyframe has enough. More would cost time, and share the same errors.
std::vector<int> longest_tracks(const std::vector<Landmark>& landmarks, size_t keyframes) {
  constexpr size_t kLeastSightings = 3;  // Two cannot tell which of them is wrong.
  constexpr int kEnough = 30;
  std::vector<std::pair<double, int>> scored;
  for (size_t i = 0; i < landmarks.size(); ++i) {
    if (landmarks[i].sightings.size() >= kLeastSightings)
      scored.emplace_back(landmarks[i].sightings.size(), i);
  }
  std::vector<int> counts(keyframes);
  std::vector<int> chosen;
  for (const int i : best_of(scored, scored.size())) {
    const std::map<int, Element>& sightings = landmarks[i].sightings;
    if (std::ranges::all_of(sightings, [&](const auto& seen) { return counts[seen.first] >= kEnough; }))
      continue;
    for (const auto& [keyframe, element] : sightings) ++counts[keyframe];
    chosen.push_back(i);
  }
  return chosen;
}

struct ElementMeasurements : SideMeasurements {
  struct Sighting {
    int node;
    size_t landmark;
    Element element;
  };

  size_t size() const override { return sightings.size(); }

  void add_to(ceres::Problem& problem, std::vector<PoseParameters>& nodes, size_t index) override {
    const auto& [node, landmark, element] = sightings[index];
    problem.AddResidualBlock(
        unified_residual(element),
        new ceres::ScaledLoss(new ceres::HuberLoss(1), element.weight, ceres::TAKE_OWNERSHIP),
        nodes[node].data(), states[landmark].data());
  }

  double error(const PoseGraph& graph, size_t index) const override {
    const auto& [node, landmark, element] = sightings[index];
    const PoseParameters pose = to_parameters(graph.world_from_node[node]);
    Vector6 rows;
    std::unique_ptr<ceres::CostFunction>(unified_residual(element))
        ->Evaluate(std::array{pose.data(), states[landmark].data()}.data(), rows.data(), nullptr);
    return rows.norm();
  }

  std::vector<Vector6> states;
  /// Ordered by landmark, so that each is in both folds of the cross-validation.
  std::vector<Sighting> sightings;
};

}  // namespace

size_t apply_landmarks(const Words& shapes, const Frames& frames, const Odometry& odometry,
                       PoseGraph& graph) {
  const std::vector<Landmark> landmarks = follow_elements(shapes, frames, odometry, graph);
  ElementMeasurements measurements;
  for (const int i : longest_tracks(landmarks, graph.world_from_node.size())) {
    for (const auto& [keyframe, element] : landmarks[i].sightings)
      measurements.sightings.push_back({keyframe, measurements.states.size(), element});
    measurements.states.push_back(landmarks[i].state);
  }
  if (measurements.size() > 0) solve_with(measurements, submap_voxel(frames.sensor), graph);
  return measurements.states.size();
}

}  // namespace reconstruct
