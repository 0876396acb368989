#include "methods/local_map/odometry.h"

namespace reconstruct {
namespace {

/// A frame's elements, and where it was found among the landmarks.
struct LocatedFrame {
  Elements elements;
  std::shared_ptr<LocalMap> map;
  int parent = -1;
  Pose parent_from_frame = Pose::Identity();
  Associations associations;
};

LocatedFrame& located_frame(HeldFrame& frame, const MapMethod& method, const Sensor& sensor) {
  return frame.derived([&](HeldFrame& held) {
    LocatedFrame trace{method.extract(held, sensor)};
    for (Element& element : trace.elements) element.set_noise(sensor);
    return trace;
  });
}

void make_keyframe(LocatedFrame& trace, const MapRules& rules, const TrackingProblem& problem) {
  const int frame = problem.reference.index;
  if (trace.map && trace.map->keyframes().contains(frame)) return;
  if (!trace.map || !trace.map->keyframes().contains(trace.parent)) {
    trace.map = std::make_shared<LocalMap>(rules);
    return trace.map->insert(frame, {}, trace.elements, {});
  }
  LocalMap& map = *trace.map;
  map.insert(frame,
             {map.keyframes().at(trace.parent).world_from_camera * trace.parent_from_frame, trace.parent},
             trace.elements, trace.associations);
  const std::map<int, LocalMap::Keyframe> before = map.keyframes();
  map.adjust_around(frame);
  for (const auto& [number, keyframe] : before) {
    if (!before.contains(keyframe.parent)) continue;
    const auto link_in = [&, number = number, parent = keyframe.parent](const auto& keyframes) {
      return Pose(keyframes.at(parent).world_from_camera.inverse() * keyframes.at(number).world_from_camera);
    };
    problem.amend(number, link_in(before).inverse() * link_in(map.keyframes()));
  }
}

std::optional<Alignment> locate_in_map(const MapMethod& method, const TrackingProblem& problem) {
  constexpr double kMinSupport = 4;
  constexpr double kAmpleShare = 0.4;  // Of the frame's elements: no other start is then tried.
  LocatedFrame& reference = located_frame(problem.reference, method, problem.sensor);
  LocatedFrame& current = located_frame(problem.current, method, problem.sensor);
  make_keyframe(reference, method.rules, problem);
  const Pose world_from_reference = reference.map->keyframes().at(problem.reference.index).world_from_camera;

  std::vector<std::function<std::optional<Pose>()>> starts{[&] { return problem.if_moving; },
                                                           [&] { return problem.if_resting; }};
  starts.emplace(method.matches_first ? starts.begin() : starts.end(), [&] { return method.match(problem); });
  double all = 0;
  for (const Element& element : current.elements) all += element.weight;
  Located best;
  for (size_t i = 0; i < starts.size() && best.support <= kAmpleShare * all; ++i) {
    const std::optional<Pose> start = starts[i]();
    if (!start) continue;
    if (Located found = reference.map->search(current.elements, world_from_reference * *start);
        found.support > best.support)
      best = std::move(found);
  }
  if (best.support < kMinSupport) return std::nullopt;
  const Alignment found = problem.assess(world_from_reference.inverse() * best.world_from_camera);
  if (found.credible())
    current = {std::move(current.elements), reference.map, problem.reference.index, found.world_from_target,
               std::move(best.associations)};
  return found;
}

}  // namespace

OdometryMethod map_odometry(MapMethod method) {
  return {[method = std::move(method)](const TrackingProblem& problem) {
    return locate_in_map(method, problem);
  }};
}

}  // namespace reconstruct
