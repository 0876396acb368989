#include "methods/local_map/local_map.h"

#include "core/statistics.h"

namespace reconstruct {
namespace {

/// A landmark as a camera would see it.
struct Expected {
  int number;
  const Element* latest;
  Eigen::Vector3d position;
  Eigen::Vector3d direction;
};

/// In units of the element's noise; infinite for one of another shape, or that points elsewhere or lies
/// apart.
double spatial_distance(const Element& element, const Expected& expected) {
  constexpr double kMinCosine = 0.93;
  constexpr double kReach = 2;  // Times the extents: a little beyond the ends.
  if (element.shape != expected.latest->shape) return INFINITY;
  const Eigen::Vector3d offset = element.position - expected.position;
  if (element.shape != Shape::kPoint && (element.direction.dot(expected.direction) < kMinCosine ||
                                         offset.norm() > kReach * (element.extent + expected.latest->extent)))
    return INFINITY;
  return (element.whitening * across(element.shape, expected.direction, offset)).norm();
}

}  // namespace

void LocalMap::insert(int frame, const Keyframe& keyframe, const Elements& elements,
                      const Associations& associations) {
  keyframes_[frame] = keyframe;
  const Pose& pose = keyframe.world_from_camera;
  for (size_t i = 0; i < elements.size(); ++i) {
    const Element& element = elements[i];
    const bool is_known = i < associations.size() && landmarks_.contains(associations[i]);
    Landmark& landmark = landmarks_[is_known ? associations[i] : next_landmark_++];
    if (!is_known) landmark.state << pose * element.position, pose.linear() * element.direction;
    // A line or a plane is held where it was last seen, however long it is.
    const Eigen::Vector3d offset = pose * element.position - landmark.state.head<3>();
    landmark.state.head<3>() += offset - across<double>(element.shape, landmark.state.tail<3>(), offset);
    landmark.sightings[frame] = element;
    if (element.vote) landmark.tally.add(*element.vote);
  }
  forget_old();
}

void LocalMap::forget_old() {
  constexpr size_t kTrial = 3;  // keyframes, within which a new landmark must be seen again
  if (keyframes_.size() > rules_.kept_keyframes) {
    for (auto& [number, landmark] : landmarks_) landmark.sightings.erase(keyframes_.begin()->first);
    keyframes_.erase(keyframes_.begin());
  }
  const int on_trial = std::prev(keyframes_.end(), std::min(kTrial, keyframes_.size()))->first;
  std::erase_if(landmarks_, [&](const auto& entry) {
    const std::map<int, Element>& sightings = entry.second.sightings;
    return sightings.empty() || (sightings.size() == 1 && sightings.begin()->first < on_trial);
  });
}

std::vector<int> LocalMap::linked_with(int frame) const {
  constexpr double kMinShared = 10;  // points
  constexpr size_t kMaxLinked = 6;
  std::map<int, double> shared;
  for (const auto& [number, landmark] : landmarks_) {
    if (!landmark.sightings.contains(frame)) continue;
    for (const auto& [other, element] : landmark.sightings) shared[other] += element.weight;
  }
  std::vector<std::pair<double, int>> scored;
  for (const auto& [other, points] : shared) {
    if (points >= kMinShared) scored.emplace_back(points, other);
  }
  return best_of(scored, kMaxLinked);
}

Associations LocalMap::associate(const Elements& elements, const Pose& world_from_camera,
                                 double radius) const {
  constexpr double kMaxDescriptorDistance = 0.65;  // Descriptors have about unit length.
  constexpr double kCostAtRadius = 0.25;
  const Pose camera_from_world = world_from_camera.inverse();
  std::vector<Expected> expected;
  for (const auto& [number, landmark] : landmarks_)
    expected.push_back({number, &landmark.latest(),
                        camera_from_world * Eigen::Vector3d(landmark.state.head<3>()),
                        camera_from_world.linear() * landmark.state.tail<3>()});

  std::erase_if(expected, [](const Expected& one) {
    return one.latest->shape == Shape::kPoint && one.position.z() <= 0;
  });

  std::map<int, std::pair<double, size_t>> claims;  // The cost and the element, by landmark.
  for (size_t i = 0; i < elements.size(); ++i) {
    std::pair<double, int> best{INFINITY, -1};
    for (const Expected& candidate : expected) {
      const double distance = spatial_distance(elements[i], candidate);
      if (distance > radius) continue;
      const double unlikeness = (elements[i].descriptor - candidate.latest->descriptor).norm();
      if (unlikeness < kMaxDescriptorDistance)
        best = std::min(best, {unlikeness + kCostAtRadius * distance / radius, candidate.number});
    }
    if (best.second < 0) continue;
    auto& claim = claims.try_emplace(best.second, best.first, i).first->second;
    claim = std::min(claim, {best.first, i});
  }
  Associations associations(elements.size(), -1);
  for (const auto& [number, claim] : claims) associations[claim.second] = number;
  return associations;
}

Located LocalMap::search(const Elements& elements, const Pose& guess) const {
  Located found{guess};
  for (const double radius : {16, 4}) {
    found.associations = associate(elements, found.world_from_camera, radius);
    found.world_from_camera = locate(elements, found.associations, found.world_from_camera);
  }
  for (size_t i = 0; i < elements.size(); ++i)
    found.support += found.associations[i] >= 0 ? elements[i].weight : 0;
  return found;
}

}  // namespace reconstruct
