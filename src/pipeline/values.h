#pragma once

#include "core/memory_budget.h"
#include "methods/planes/landmarks.h"
#include "optimization/submap_pairs.h"
#include "pipeline/frames/calibrated_recording.h"
#include "pipeline/stored/stored.h"
#include "reconstruct/verdict.h"
#include "registration/align.h"
#include "tracking/device_poses.h"

// What the steps hand to each other.
namespace reconstruct {

/// What the steps compute with. It does not change their results.
struct Machine {
  const Backend* backend = &cpu_backend();
  size_t memory = default_memory_budget();  ///< Bytes. The caches take shares of it.
  int threads = 0;  ///< As the user gave them, for threads other than those of the parallel loops.

  /// How many submaps may keep their clouds and features in memory: about 1.5 MB each, in a fifth of it.
  size_t cached_places() const { return std::max<size_t>(memory / 5 / 1500000, 16); }
  /// The bytes for the frames that are fused, which are read several times over.
  size_t cached_frames() const { return std::min(memory / 16, size_t{80} << 20); }
  /// How many views may, in a quarter of it. Each may have a photograph too.
  size_t cached_views(const Camera& camera, const AlignmentOptions& alignment,
                      int photograph_pixels = 0) const;
};

/// A recording as the user gave it.
struct Source {
  Recording recording;
  /// If set, it gives the recording with colour that may be shrunk to a width, which is quicker to decode.
  /// `recording` then serves only for photographs, and need not have depth.
  std::function<Recording(int colour_width)> reduced;
  fs::path capture;  ///< Set where a Mapper has preprocessed the frames already.

  /// The recording, with colour no larger than preprocessing needs it.
  Recording reduced_for(const PreprocessOptions& options) const;
};

struct Preprocessed {
  Frames frames;
  Recording recording;  ///< It is read again for its full-size photographs.
  std::shared_ptr<const Rectifier> rectifier;
  std::vector<Doubt> doubts;  ///< What had to be guessed of the whole recording, and no image can confirm.
};

/// The frames of one recording, or of all, and the odometry through them.
struct Tracking {
  Frames frames;  ///< Corrected for the sensor's errors, and without what moves.
  Odometry odometry;
  std::vector<DeviceConstraints> devices;  ///< Of the recordings that have poses from their recorder.
  std::vector<Recording> recordings;
  std::vector<CalibratedRecording> calibrated;
  std::vector<Doubt> doubts;  ///< As in Preprocessed.

  Edges device_edges() const;

  /// The error from which a loop is pruned, in metres, given `optimize.tolerance`.
  double loop_tolerance(double in_scene_depths) const { return in_scene_depths * frames.sensor.scene_depth; }
};

/// It keeps references to the frames and the odometry.
ViewCache keyframe_views(const Frames& frames, const Odometry& odometry, const AlignmentOptions& alignment,
                         const Machine& machine);

/// The pairs of submaps that were tried, and the graph with the loops among them.
struct Loops {
  std::vector<Loop> tried;
  PoseGraph graph;
};

/// The final pose of every frame, and what else was learned on the way.
struct Estimate {
  Frames frames;
  std::vector<FramePose> poses;
  std::vector<Recording> recordings;
  Words camera_files;  ///< None where the poses were given.
  std::optional<std::vector<PlaneLandmark>> planes;

  // For the check.
  std::vector<Doubt> doubts;
  Frames::Loader load_unmasked;  ///< As `frames.load`, with what moves. Empty if nothing does.
  std::vector<int>
      unconstrained;  ///< The frames that neither the images nor a recorder hold in every direction.

  std::optional<KnownUp> up;  ///< By an IMU.
  std::string uncertainty;    ///< The text of uncertainty.txt; empty without a joint adjustment.
};

}  // namespace reconstruct
