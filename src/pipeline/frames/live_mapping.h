#pragma once

#include "pipeline/frames/capture.h"
#include "workspace/stage_files.h"

namespace reconstruct {

enum class WithPhotographs { kNo, kYes };

struct LiveBudget {
  size_t memory = 0;  ///< Bytes.
  ThreadBudget threads;
};

/// Online mapping from recorded frames: preprocessing before it, and the capture and the results beside it.
/// One thread at a time may change it, and any may read the path and the surfels.
class LiveMapping {
 public:
  /// Without a `capture` folder, the frames are not kept.
  LiveMapping(const Rig& rig, const Settings& settings, const fs::path& capture, WithPhotographs photographs,
              const LiveBudget& budget);

  /// Throws InputError for an unusable frame, which then leaves no trace.
  FramePose add(RecordedFrame recorded);
  /// Notes a frame that could not be added, so that the offline stages can name it.
  void skip(const std::string& problem);

  /// The frames in the component of the latest pose, as corrected so far; after finish(), in the largest.
  std::vector<CameraPose> path() const;
  std::vector<Surfel> surfels() const { return map_.surfels(component_of_latest()); }

  void rest_until(Worker::Deadline deadline) const { map_.rest_until(deadline); }

  /// Waits for all workers.
  OnlineFigures finish();

  /// After that: the corrected pose of each frame that was added. Component 0 is the largest.
  std::vector<FramePose> final_poses() const;
  Sensor sensor() const;
  /// What had to be guessed of a camera file.
  const Words& guesses() const { return guesses_; }

  /// After that: the poses as they were returned, and the surfels.
  void write_results(const StageFiles& folder) const;

 private:
  struct Added {
    size_t position = 0;
    double time = 0;
    FramePose returned;
  };

  int component_of_latest() const;

  PreprocessOptions options_;
  Rectifier rectifier_;
  WithPhotographs photographs_;
  std::optional<CaptureWriter> capture_;
  Words guesses_;
  OnlineMap map_;
  size_t offered_ = 0;
  std::vector<double> milliseconds_;

  mutable std::mutex mutex_;
  std::vector<Added> added_;
  std::optional<int> largest_;
};

}  // namespace reconstruct
