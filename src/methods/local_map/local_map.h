#pragma once

#include <map>

#include "methods/local_map/element.h"

namespace ceres {
class CostFunction;
}

namespace reconstruct {

/// What differs between the local maps of the odometry methods.
struct MapRules {
  /// Of a sighting, in units of its noise. Its parameters are world_from_camera, and a landmark's position
  /// and perhaps direction.
  ceres::CostFunction* (*residual)(const Element& seen) = nullptr;
  double mismatch_weight = 1;  ///< Of a sighting whose class is not its landmark's.
  size_t kept_keyframes = 12;
};

/// An element that has been followed over several keyframes.
struct Landmark {
  Vector6 state;                     ///< Position, then direction, in the map's world.
  std::map<int, Element> sightings;  ///< By keyframe.
  VoteTally tally;

  const Element& latest() const { return sightings.rbegin()->second; }
};

/// For each element of a frame, its landmark's number or −1.
using Associations = std::vector<int>;

struct Located {
  Pose world_from_camera = Pose::Identity();
  Associations associations;
  double support = 0;  ///< The summed weights of the associated elements.
};

/// The latest keyframes and their landmarks. Keyframes go by the numbers of their frames.
class LocalMap {
 public:
  struct Keyframe {
    Pose world_from_camera = Pose::Identity();
    int parent = -1;  ///< The keyframe that it was tracked against.
  };

  explicit LocalMap(const MapRules& rules) : rules_(rules) {}

  const std::map<int, Keyframe>& keyframes() const { return keyframes_; }
  const std::map<int, Landmark>& landmarks() const { return landmarks_; }

  /// Elements without a landmark start one. Old keyframes, and landmarks that were not seen again, are
  /// dropped.
  void insert(int frame, const Keyframe& keyframe, const Elements& elements,
              const Associations& associations);

  /// Each element takes the landmark with the least sum of descriptor distance and spatial distance, among
  /// those within `radius`, in units of its noise. A landmark goes to one element at most.
  Associations associate(const Elements& elements, const Pose& world_from_camera, double radius) const;

  /// The pose that best fits the landmarks, from a guess. Outliers lose their association.
  Pose locate(const Elements& elements, Associations& associations, const Pose& world_from_camera) const;

  /// Associates and locates in turn. The search narrows as the pose gets better.
  Located search(const Elements& elements, const Pose& guess) const;

  /// Bundle adjustment of a keyframe, those that share enough landmarks with it, and their landmarks. Other
  /// keyframes that see these hold them in place. Outliers are dropped.
  void adjust_around(int frame);

 private:
  std::vector<int> linked_with(int frame) const;
  void forget_old();

  MapRules rules_;
  std::map<int, Keyframe> keyframes_;
  std::map<int, Landmark> landmarks_;
  int next_landmark_ = 0;
};

}  // namespace reconstruct
