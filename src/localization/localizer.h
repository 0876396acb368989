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

/// Places frames in a finished run. It keeps references to the run's frames and poses.
class Localizer {
 public:
  /// `memory` is for its caches, in bytes. Throws InputError if the run has no colour.
  Localizer(const Frames& frames, const std::vector<FramePose>& poses, size_t memory);

  /// Each query is looked for on its own. One with depth that is not found so is then tried at the poses of
  /// its neighbours in the list. It gets a pose only if its images agree there with those of the run.
  std::vector<std::optional<Placement>> place(const std::vector<Query>& queries) const;

 private:
  const Pose& pose_of(int keyframe) const { return poses_[keyframes_[keyframe]].world_from_camera; }
  std::optional<Placement> by_features(const Query& query, const Features& keypoints,
                                       const std::vector<int>& lookalikes) const;
  std::optional<Placement> by_depth(const Query& query, const Pose& guess, int inliers) const;
  bool looks_the_same(const Query& query, const Resection& found) const;
  std::vector<int> keyframes_near(const Pose& pose, double depth, size_t count) const;

  const Frames& frames_;
  const std::vector<FramePose>& poses_;
  std::vector<int> keyframes_;
  ViewCache views_;
  Cache<Features> features_;  ///< Of the keyframes, in the world.
};

}  // namespace reconstruct
