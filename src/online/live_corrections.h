#pragma once

#include <deque>

#include "calibration/calibration_loop.h"
#include "calibration/mover_masks.h"
#include "online/live_tracker.h"
#include "online/worker.h"

namespace reconstruct {

/// The terms of a sensor that is known, for frames like the given ones.
using KnownSensor = std::function<Terms(const Frames& recent)>;

/// Corrects frames as they come, for their sensor and for what moves in them. Both need the camera's motion
/// before the frame is tracked, so it follows the last few frames roughly by itself.
///
/// Of a sensor that is not known, a worker fits the lag and the shutters. They leave a still frame as it is,
/// so the frames from before the fit agree with those after it.
class LiveCorrections {
 public:
  LiveCorrections(const Sensor& sensor, CalibrationOptions options, AlignmentOptions alignment,
                  KnownSensor known, const ThreadBudget& budget);

  Frame apply(const LiveFrame& frame);

  /// Waits for a fit that is under way.
  void wait() const { fitting_.wait(); }

 private:
  struct Recent {
    std::shared_ptr<const Frame> images;  ///< Without what moves, and only while a fit will need them.
    double time = 0;
    float depth_delay = 0;
    std::shared_ptr<const CoarseFrame> coarse;
  };

  /// The camera's path by one part of the images.
  struct RoughPath {
    Path poses;
    std::optional<View> last;
    Pose step = Pose::Identity();
  };

  Frames recent_frames() const;
  Pyramid rough_pyramid(const Frame& frame) const;
  void follow(const Pyramid& pyramid, RoughPath& path) const;
  Frame without_movers(Frame frame, Seconds period);
  void fit_timing(const Frames& frames);

  Sensor sensor_;  ///< Its scene depth is that of the first frame.
  CalibrationOptions options_;
  AlignmentOptions alignment_;
  KnownSensor known_;
  size_t count_ = 0;
  size_t next_fit_;
  bool tracks_itself_ = false;
  std::deque<Recent> recent_;
  RoughPath whole_;
  RoughPath background_;
  MaskState mask_;

  mutable std::mutex mutex_;
  Terms terms_{};
  Worker fitting_;  // Last, so that it ends before what it works on.
};

}  // namespace reconstruct
