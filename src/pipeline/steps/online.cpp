// Online mapping of a recording, which stands in for a camera.
#include "core/log.h"
#include "core/progress.h"
#include "io/results/trajectory_file.h"
#include "pipeline/frames/live_mapping.h"
#include "pipeline/steps.h"

namespace reconstruct {
namespace {

struct OnlineStep {
  static constexpr StepId kId{"online", 1};

  const Source& source;
  const InputOptions& input;
  const PreprocessOptions& preprocess;
  const OnlineOptions& options;
  const OdometryOptions& odometry;
  const OdometryMethodOptions& methods;
  const AlignmentOptions& alignment;
  double loop_tolerance;
  bool may_use_device;

  void finish(Draft& draft) const {
    const fs::path capture = draft.files.folder() / files::kCapture;
    fs::remove_all(capture);  // A stopped run starts again, as its map is gone.
    LiveMapping mapping(source.recording.rig, settings(), capture, WithPhotographs::kNo);
    replay(mapping);
    const OnlineFigures figures = mapping.finish();
    mapping.write_results(draft.files);
    Trajectory corrected;
    for (const CameraPose& pose : mapping.path())
      corrected.push_back({pose.time, to_pose(pose.world_from_camera)});
    if (!corrected.empty()) draft.files.write(files::kTrajectory, tum_text(corrected));
    draft.files.write_record(files::kOnlineFigures, figures);
    log::info("  {} keyframes and {} loops; a pose took {:.1f} ms, and 99% took at most {:.1f}",
              figures.keyframes, figures.loops, figures.median_ms, figures.p99_ms);
  }

  /// Online mapping takes its options as a Mapper's caller gives them, all together.
  Settings settings() const {
    Settings all{.methods = {methods},
                 .input = input,
                 .preprocess = preprocess,
                 .alignment = alignment,
                 .odometry = odometry,
                 .online = options};
    all.optimize.tolerance.assign(loop_tolerance);
    all.dataset.device_poses.assign(may_use_device);
    return all;
  }

  /// A frame comes when a camera would give it, or sooner if the workers are idle. Numbered frames have no
  /// times, so it is at least 30 a second.
  void replay(LiveMapping& mapping) const {
    constexpr double kLongestWait = 1.0 / 30;  // s
    Progress progress("frames", source.recording.frames);
    Worker::Deadline last_arrival;
    double last_time = 0;
    const FrameStream next = source.reduced_for(preprocess).open();
    while (const PendingFrame pending = next()) {
      try {
        RecordedFrame frame = pending();
        const double interval =
            std::fmax(std::fmin(frame.time - std::exchange(last_time, frame.time), kLongestWait), 0);
        mapping.rest_until(last_arrival + std::chrono::microseconds(std::lround(1e6 * interval)));
        last_arrival = std::chrono::steady_clock::now();
        mapping.add(std::move(frame));
      } catch (const InputError& error) {
        if (input.strict()) throw;
        mapping.skip(error.what());
      }
      progress.advance();
    }
  }
};

fs::path capture_in(const StageFiles& stored) { return stored.folder() / files::kCapture; }

}  // namespace

Planned<fs::path> Steps::map_online() const {
  return derive(
      capture_in,
      plan_.add<OnlineStep>(0, source(), settings_.input, settings_.preprocess, settings_.online,
                            settings_.odometry, OdometryMethodOptions(settings_.methods), settings_.alignment,
                            settings_.optimize.tolerance, settings_.dataset.device_poses));
}

}  // namespace reconstruct
