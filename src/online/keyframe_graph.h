#pragma once

#include <mutex>

#include "sensor/frame.h"
#include "tracking/odometry.h"

namespace reconstruct {

struct LiveKeyframe {
  TrackedFrame link;  ///< Its reference counts keyframes.
  double time = 0;
  float scene_depth = 0;
  std::function<Frame()> load;  ///< With colour, from any thread.
};

/// A frame's pose, relative to a keyframe, so that it follows corrections.
struct Attachment {
  int keyframe = -1;  ///< −1 for a frame that is lost.
  Pose keyframe_from_frame = Pose::Identity();
};

/// The pose graph that the threads of online mapping share. Tracking adds keyframes, and loop closing
/// corrects those that it has seen. Every call only copies under the lock, so none delays tracking.
class KeyframeGraph {
 public:
  /// Returns its number. One that starts a segment is put at `if_start`.
  int add(LiveKeyframe keyframe, const Pose& if_start);

  /// Takes the poses and the loops of a graph() that has been solved since. Later keyframes move along.
  void correct(const PoseGraph& solved);

  /// The edges of odometry come first.
  PoseGraph graph() const;
  LiveKeyframe keyframe(int number) const;

  /// Its component is the number of the first segment that loops join it with.
  FramePose pose_of(const Attachment& frame) const;

 private:
  mutable std::mutex mutex_;
  std::vector<LiveKeyframe> keyframes_;
  std::vector<FramePose> poses_;
  std::vector<int> segments_;
  std::vector<PoseEdge> loops_;
};

/// For each node, whether it is within a few edges of `node`, so that little drift lies between the two.
std::vector<bool> graph_neighbourhood(const PoseGraph& graph, int node);

}  // namespace reconstruct
