#pragma once

#include "localization/resection.h"
#include "registration/align.h"

namespace reconstruct {

/// A preprocessed frame of any camera. It needs colour, and may have no depth. A focal length of 0 is
/// unknown.
struct Query {
  Frame frame;
  Sensor sensor;
};

struct Placement {
  Pose world_from_camera;
  Camera camera;  ///< The query's, with the focal length that was found.
};

/// Gives at most about `count` keypoints of a frame. Their points are (u, v, 0), in pixels.
using KeypointFinder = std::function<Features(const Frame& frame, const Sensor& sensor, int count)>;

/// Places frames in a finished run. It keeps references to the run's frames and poses.
class Localizer {
 public:
  /// `memory` is for its caches, in bytes. Throws InputError if the run has no colour. `second` is asked
  /// only about the frames that SIFT does not place.
  Localizer(const Frames& frames, const std::vector<FramePose>& poses, size_t memory, KeypointFinder second);

  /// Each query is looked for on its own. One with depth that is not found so is then tried at the poses of
  /// its neighbours in the list. It gets a pose only if its images agree there with those of the run.
  std::vector<std::optional<Placement>> place(const std::vector<Query>& queries) const;

 private:
  struct Keypoints {
    KeypointFinder find;
    std::unique_ptr<Cache<Features>> of_keyframes;  ///< In the world.
  };
  using Places = std::vector<std::optional<Placement>>;

  void place_the_rest(const Keypoints& kind, const std::vector<Query>& queries, Places& places) const;
  const Pose& pose_of(int keyframe) const { return poses_[keyframes_[keyframe]].world_from_camera; }
  std::optional<Placement> by_features(const Query& query, const Keypoints& kind, const Features& keypoints,
                                       const std::vector<int>& lookalikes) const;
  std::optional<Placement> by_depth(const Query& query, const Pose& guess, int inliers) const;
  bool looks_the_same(const Query& query, const Resection& found) const;
  std::vector<int> keyframes_near(const Pose& pose, double depth, size_t count) const;

  const Frames& frames_;
  const std::vector<FramePose>& poses_;
  std::vector<int> keyframes_;
  ViewCache views_;
  std::vector<Keypoints> kinds_;
};

}  // namespace reconstruct
