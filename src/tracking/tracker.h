#pragma once

#include <memory>

#include "core/memo.h"
#include "kernels/pyramid.h"
#include "tracking/method.h"
#include "tracking/odometry.h"

namespace reconstruct {

struct OdometryOptions {
  Setting<std::string> colour{"odometry.colour", "auto", one_of({"auto", "registered", "unregistered"}), "",
                              "Whether colour is registered to depth; auto finds out. If it is not, and "
                              "calibration cannot register it, every stage leans on geometry."};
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
                             "When the dense method is in doubt, try again from SIFT matches. In online "
                             "mapping, start every frame from corners."};

  SettingList all() { return {&colour, &reference, &keyframe_overlap, &keyframe_motion, &sparse_start}; }
};

/// What an earlier pass over the same frames found, so that its work need not be repeated.
struct EarlierPass {
  std::vector<FramePose> path;  ///< Empty for a first pass.
  /// Where these are given, a chunk keeps them unless it holds one of the frames `in_doubt`, which ascend.
  std::vector<TrackedFrame> frames = {};
  std::vector<int> in_doubt = {};
};

struct TrackerSetup {
  OdometryOptions options;
  AlignmentOptions alignment;
  OdometryMethod method = dense_odometry();
  /// Whether the recorder's own poses are used.
  bool device_poses = false;
  const Backend* backend = &cpu_backend();
  /// earlier_from_later between two stamps, where a gyroscope measured it.
  std::function<std::optional<Eigen::Matrix3d>(double earlier, double later)> turn = {};
  EarlierPass earlier = {};
};

/// Follows the camera through consecutive frames.
///
/// A frame that fits nothing is lost. If the next one fits the last good frame again, the segment goes on; if
/// it fits the lost one instead, a new segment starts there. With the motion that the recorder measured, no
/// frame is lost.
class Tracker {
 public:
  /// reference_from_frame for two of the frames added.
  using DeviceMotion = std::function<std::optional<Pose>(int reference, int frame)>;

  /// With `expects_colour`, and from the first frame that has colour on, one that has none is not made the
  /// next reference if that can be avoided.
  /// `first` is the number in the recording of the first frame added.
  Tracker(const Sensor& sensor, const TrackerSetup& setup, DeviceMotion device = {},
          bool expects_colour = false, int first = 0)
      : sensor_(sensor),
        setup_(setup),
        device_(std::move(device)),
        first_(first),
        expects_colour_(expects_colour) {}

  /// Goes on after frames that have been tracked already, of which some must have a pose.
  void continue_after(std::vector<TrackedFrame> past, const Frames& frames);

  /// `colour` is for the methods that ask for it. `scene_depth` is that around the frame.
  void add(Pyramid frame, double time, float scene_depth, Image<Rgb> colour = {});

  /// References count from the first frame added.
  const std::vector<TrackedFrame>& frames() const { return frames_; }

  /// Whether a later frame may still take this one as its reference.
  bool holds(int frame) const {
    return std::ranges::any_of(std::array{keyframe_, previous_, lost_},
                               [&](const auto& held) { return held && held->index == frame; });
  }

 private:
  bool track_against(const std::shared_ptr<HeldFrame>& reference, const std::shared_ptr<HeldFrame>& current);
  bool bridge(const std::shared_ptr<HeldFrame>& reference, const std::shared_ptr<HeldFrame>& current);
  bool needs_keyframe(const Alignment& found, const HeldFrame& reference, const HeldFrame& current) const;
  std::optional<Pose> device_motion(const HeldFrame& reference, const HeldFrame& current) const {
    return device_ ? device_(reference.index, current.index) : std::nullopt;
  }

  Sensor sensor_;
  const TrackerSetup& setup_;
  DeviceMotion device_;
  int first_;
  std::vector<TrackedFrame> frames_;
  std::shared_ptr<HeldFrame> keyframe_;
  std::shared_ptr<HeldFrame> previous_;  ///< The last frame with a pose to go on from.
  std::shared_ptr<HeldFrame> lost_;      ///< The last frame, if it was lost.
  Pose keyframe_from_previous_ = Pose::Identity();
  /// Frames since `previous_` that got a pose, but have no colour and may have slid.
  int passed_over_ = 0;
  bool expects_colour_;
  std::vector<double> times_;
  Vector6 last_step_ = Vector6::Zero();
  double last_interval_ = 1;  ///< The time that it took.
};

/// Tracks a recording in chunks that share their boundary frames. The chunks are fixed and independent, so
/// they run in parallel and the result does not depend on the number of threads. A chunk whose boundary frame
/// is unusable is tracked again, on from the one before.
Odometry track_frames(const Frames& frames, const TrackerSetup& setup,
                      const Memo<std::vector<TrackedFrame>>& memo = kAlwaysCompute);

}  // namespace reconstruct
