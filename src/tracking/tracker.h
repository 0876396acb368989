#pragma once

#include <memory>

#include "core/memo.h"
#include "kernels/pyramid.h"
#include "tracking/method.h"
#include "tracking/odometry.h"

namespace reconstruct {

/// Follows the camera through consecutive frames.
///
/// A frame that fits nothing is lost. If the next one fits the last good frame again, the segment goes on; if
/// it fits the lost one instead, a new segment starts there.
class Tracker {
 public:
  Tracker(const Sensor& sensor, const OdometryOptions& options, const AlignmentOptions& alignment);

  /// `colour` is for the methods that ask for it.
  void add(Pyramid frame, Image<Rgb> colour = {});

  /// References count from the first frame added.
  const std::vector<TrackedFrame>& frames() const { return frames_; }

 private:
  bool track_against(const std::shared_ptr<HeldFrame>& reference, const std::shared_ptr<HeldFrame>& current);

  Sensor sensor_;
  const OdometryOptions& options_;
  const AlignmentOptions& alignment_;
  std::vector<TrackedFrame> frames_;
  std::shared_ptr<HeldFrame> keyframe_;
  std::shared_ptr<HeldFrame> previous_;  ///< The last frame with a pose.
  std::shared_ptr<HeldFrame> stray_;     ///< The last frame, if it was lost.
  Pose keyframe_from_previous_ = Pose::Identity();
  Pose velocity_ = Pose::Identity();
};

/// Tracks a recording in chunks that share their boundary frames. The chunks are fixed and independent, so
/// they run in parallel and the result does not depend on the number of threads.
Odometry track_sequence(const Frames& frames, const OdometryOptions& options,
                        const AlignmentOptions& alignment,
                        const Memo<std::vector<TrackedFrame>>& memo = kAlwaysCompute);

}  // namespace reconstruct
