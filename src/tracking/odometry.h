#pragma once

#include <vector>

#include "core/pose_graph.h"
#include "core/trajectory.h"

namespace reconstruct {

enum class TrackingStatus {
  kStart,  ///< The first frame of a segment: nothing links it to earlier frames.
  kTracked,
  kUnconstrained,  ///< Tracked, but the view leaves some direction free, as a blank wall does.
  kBridged,        ///< The images gave no pose, and the recorder's own tracker did.
  kLost,           ///< No pose.
};

struct TrackedFrame {
  TrackingStatus status = TrackingStatus::kLost;
  int reference = -1;  ///< The earlier frame that this one was aligned with.
  Pose reference_from_frame = Pose::Identity();
  Matrix6 information = Matrix6::Zero();
  double overlap = 0;
  double agreement = 0;
  bool is_doubtful = false;  ///< Its pose was credible, but not beyond doubt.
};

/// The tracked frames, and their keyframes. Keyframes are the frames that others were aligned with, and the
/// last frame of each segment. They are the nodes of every pose graph, numbered from 0.
class Odometry {
 public:
  explicit Odometry(std::vector<TrackedFrame> frames);

  /// Of several recordings, one after another.
  static Odometry joined(const std::vector<Odometry>& recordings);

  /// Of one of those.
  Odometry part(int first_frame, int count) const;

  const std::vector<TrackedFrame>& frames() const { return frames_; }

  /// The frame of each keyframe.
  const std::vector<int>& keyframes() const { return keyframes_; }

  /// The keyframe that a frame is, or was aligned with; -1 when it is lost.
  int keyframe_of(int frame) const { return keyframe_of_[frame]; }
  bool is_keyframe(int frame) const {
    return keyframe_of(frame) >= 0 && keyframes_[keyframe_of(frame)] == frame;
  }
  Pose keyframe_from_frame(int frame) const;
  /// That of a frame's own alignment. The first of a segment has none, and takes that of the next.
  Matrix6 information_of(int frame) const;

  int segment_of_keyframe(int keyframe) const { return segments_[keyframe]; }
  int segment_count() const { return segments_.empty() ? 0 : segments_.back() + 1; }

  /// The chained keyframes. Each segment starts at the origin.
  const PoseGraph& graph() const { return graph_; }

  /// The edges of graph() that may be wrong, so that loops can outvote them.
  std::vector<size_t> doubtful_steps() const;

  /// The pose of every frame, given those of the keyframes. Each component starts at the origin. They
  /// are numbered by size, except that the first holds the most of the first recording.
  std::vector<FramePose> frame_poses(const PoseGraph& graph) const;

 private:
  std::vector<TrackedFrame> frames_;
  std::vector<int> keyframes_;
  std::vector<int> keyframe_of_;
  std::vector<int> segments_;
  PoseGraph graph_;
  size_t leading_frames_ = frames_.size();  ///< Those of the first recording.
};

}  // namespace reconstruct
