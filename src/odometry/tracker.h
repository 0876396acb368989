#pragma once

#include <memory>

#include "core/features.h"
#include "odometry/align.h"
#include "odometry/odometry.h"

namespace reconstruct {

struct OdometryOptions {
  Setting<std::string> reference{
      "odometry.reference", "keyframe", one_of({"keyframe", "previous"}), "",
      "What a frame is aligned with: the latest keyframe, or the frame before it."};
  Setting<double> keyframe_overlap{"odometry.keyframe_overlap", 0.75, between(0.1, 1), "share",
                                   "A frame that sees less of the keyframe becomes the next one."};
  Setting<double> keyframe_motion{
      "odometry.keyframe_motion", 0.15, between(0.001, 2), "scene depths",
      "So does a frame whose motion from the keyframe shifts the scene further than this."};
  Setting<bool> sparse_start{"odometry.sparse_start",
                             true,
                             {},
                             "",
                             "When dense alignment is in doubt, try again from SIFT matches."};
  Setting<std::string> colour{
      "odometry.colour", "auto", one_of({"auto", "registered", "unregistered"}), "",
      "Whether colour is registered to depth; auto finds out. If it is not, every stage leans on geometry."};

  SettingList all() { return {&colour, &reference, &keyframe_overlap, &keyframe_motion, &sparse_start}; }
};

/// Follows the camera through consecutive frames.
///
/// A frame that fits nothing is lost. If the next one fits the last good frame again, the segment goes on; if
/// it fits the lost one instead, a new segment starts there.
class Tracker {
 public:
  Tracker(const Sensor& sensor, const OdometryOptions& options, const AlignmentOptions& alignment);

  void add(Pyramid frame);

  /// References count from the first frame added.
  const std::vector<TrackedFrame>& frames() const { return frames_; }

 private:
  /// A frame, and what has been derived from it so far.
  class Held;

  std::optional<Alignment> locate(Held& reference, Held& current, const Pose& reference_from_previous) const;
  bool track_against(const std::shared_ptr<Held>& reference, const std::shared_ptr<Held>& current);

  Sensor sensor_;
  const OdometryOptions& options_;
  const AlignmentOptions& alignment_;
  std::vector<TrackedFrame> frames_;
  std::shared_ptr<Held> keyframe_;
  std::shared_ptr<Held> previous_;  ///< The last frame with a pose.
  std::shared_ptr<Held> stray_;     ///< The last frame, if it was lost.
  Pose keyframe_from_previous_ = Pose::Identity();
  Pose velocity_ = Pose::Identity();
};

}  // namespace reconstruct
