#pragma once

#include "core/memory_budget.h"
#include "online/live_corrections.h"
#include "online/live_surfels.h"
#include "online/live_tracker.h"
#include "online/loop_closer.h"
#include "online/worker.h"

namespace reconstruct {

struct OnlineOptions {
  Setting<bool> lock_step{
      "online.lock_step",
      false,
      {},
      "",
      "In online mapping, each frame waits for fusion and loops. Its results are then the "
      "same in every run, but it no longer keeps a camera's pace."};
  Setting<bool> loops{"online.loops",
                      true,
                      {},
                      "",
                      "Close loops in online mapping. Without them the poses drift, but never jump."};

  SettingList all() { return {&lock_step, &loops}; }
};

struct OnlineSetup {
  OnlineOptions options;
  Sensor sensor;  ///< Its scene depth is not needed.
  TrackerSetup tracker;
  double loop_tolerance = 0;  ///< scene depths
  FramePacker pack;
  CalibrationOptions calibration;
  KnownSensor known_sensor;  ///< May be empty.
  size_t memory =
      default_memory_budget();  ///< Bytes. The surfels take half, and the loops' caches an eighth.
  ThreadBudget threads = ThreadBudget();
};

/// Online mapping after Yang 2019. The caller's thread tracks, one worker fuses, and another closes loops.
/// One thread at a time may add frames, and any may read.
class OnlineMap {
 public:
  explicit OnlineMap(const OnlineSetup& setup);

  /// Returns the frame's pose with all corrections so far. The very first frame is the origin.
  FramePose add(LiveFrame frame);

  /// Waits for the workers, or no longer than to `deadline`.
  void rest_until(Worker::Deadline deadline) const;

  /// Waits for the workers, and brings the surfels fully up to date.
  void settle();

  /// Of the frames added, with the corrections so far.
  std::vector<FramePose> poses() const;
  std::vector<Surfel> surfels(int component) const;
  PoseGraph graph() const { return graph_.graph(); }

 private:
  bool is_worth_fusing(const FramePose& pose, const LiveFrame& frame);
  void post_fusion(Frame images, const Attachment& attachment);

  OnlineOptions options_;
  Sensor sensor_;
  KeyframeGraph graph_;
  LiveCorrections corrections_;
  LiveTracker tracker_;
  LoopCloser closer_;
  LiveSurfels surfels_;

  mutable std::mutex mutex_;
  std::vector<Attachment> attachments_;
  Attachment last_fused_;
  int unfused_ = 0;  ///< Frames since then.
  bool last_fused_had_photograph_ = false;

  // Last, so that they end before what they work on.
  Worker fusion_;
  Worker loops_;
};

}  // namespace reconstruct
