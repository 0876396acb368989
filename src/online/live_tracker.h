#pragma once

#include "online/keyframe_graph.h"
#include "tracking/tracker.h"

namespace reconstruct {

/// A preprocessed frame with its colour, as it comes.
struct LiveFrame {
  Frame images;
  double time = 0;
  float median_depth = 0;
  std::optional<Pose> device_pose;
  float depth_delay = 0;  ///< As in FrameInfo.
};

/// Compresses a keyframe's images for storage, and returns the function that unpacks them.
using FramePacker = std::function<std::function<Frame()>(const Frame&)>;

/// Runs the Tracker on frames as they come, and enters its keyframes into the graph. A frame is known to be
/// one only when the next refers to it. It keeps a reference to the graph.
class LiveTracker {
 public:
  LiveTracker(KeyframeGraph& graph, const Sensor& sensor, TrackerSetup setup, FramePacker pack);
  LiveTracker(const LiveTracker&) = delete;
  LiveTracker& operator=(const LiveTracker&) = delete;

  struct Step {
    Attachment attachment;
    /// The median depth of the most recent frames.
    float scene_depth = 0;
    int new_keyframe = -1;  ///< The earlier frame that has become the attachment's keyframe, if one has.
  };
  Step add(const LiveFrame& frame);

 private:
  std::optional<Pose> device_motion(int reference, int frame) const;
  void judge_device(const TrackedFrame& tracked, float scene_depth);
  void make_keyframe(int frame, float scene_depth);

  KeyframeGraph& graph_;
  Sensor sensor_;
  TrackerSetup setup_;
  FramePacker pack_;
  Tracker tracker_;
  std::map<int, LiveFrame> held_;  ///< The frames that may yet be referred to.
  std::map<int, int> keyframes_;   ///< By frame.
  std::vector<float> depths_;      ///< Of the last frames.
  Attachment last_posed_;
  /// The number of steps that confirmed the recorder's own poses, minus the number that contradicted them.
  int device_credit_ = 0;
};

}  // namespace reconstruct
