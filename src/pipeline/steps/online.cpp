// Online mapping of a recording, which stands in for a camera.
#include "check/verdict.h"
#include "core/log.h"
#include "core/parallel.h"
#include "core/progress.h"
#include "io/results/trajectory_file.h"
#include "pipeline/frames/doubt_report.h"
#include "pipeline/frames/frame_index.h"
#include "pipeline/frames/live_mapping.h"
#include "pipeline/steps.h"

namespace reconstruct {
namespace {

struct OnlineStep {
  static constexpr StepId kId{"online", 4};

  const Source& source;
  const InputOptions& input;
  const PreprocessOptions& preprocess;
  const OnlineOptions& options;
  const OdometryOptions& odometry;
  const OdometryMethodOptions& methods;
  const AlignmentOptions& alignment;
  const CalibrationOptions& calibration;
  const fs::path& camera_file;
  double loop_tolerance;
  bool may_use_device;
  const Machine& machine;

  void finish(Draft& draft) const {
    const fs::path capture = draft.files.folder() / files::kCapture;
    fs::remove_all(capture);  // A stopped run starts again, as its map is gone.
    LiveMapping mapping(source.recording.rig, settings(), capture, WithPhotographs::kNo,
                        {machine.memory, ThreadBudget(machine.threads)});
    with_threads(1, [&] { replay(mapping); });
    const OnlineFigures figures = mapping.finish();
    draft.warnings = mapping.guesses();
    mapping.write_results(draft.files);
    Trajectory corrected;
    for (const CameraPose& pose : mapping.path())
      corrected.push_back({pose.time, to_pose(pose.world_from_camera)});
    if (!corrected.empty()) draft.files.write(files::kTrajectory, tum_text(corrected));
    draft.files.write_record(files::kOnlineFigures, figures);
    log::info("  {} keyframes and {} loops; a pose took {:.1f} ms, and 99% took at most {:.1f}",
              figures.keyframes, figures.loops, figures.median_ms, figures.p99_ms);
    if (!corrected.empty()) check_live_map(mapping, capture, draft);
  }

  /// The live surfels and their poses get the check that the final model gets.
  void check_live_map(const LiveMapping& mapping, const fs::path& capture, Draft& draft) const {
    std::deque<FrameOutcome> outcomes;
    for (const CapturedFrame& frame : read_captured_frames(capture)) outcomes.push_back(frame.outcome);
    Words left_to_preprocessing;
    const Frames frames = load_frames(index_frames(outcomes, mapping.sensor(), input, left_to_preprocessing),
                                      StageFiles(capture));
    const std::vector<FramePose> poses = mapping.final_poses();
    Assessment assessment =
        assess(fit_frames({frames, {}, poses, splatted(mapping.surfels())}, {}), {}, frames, poses);
    for (Doubt& doubt : assessment.doubts) {
      name_by_position(frames, input, doubt);
      doubt.remedy = "use the final model, which has a verdict of its own";
      draft.warnings.push_back("in the live map, " + warning_of(doubt, frames));
    }
    draft.files.write_record(files::kVerdict, assessment);
    log::info("  the live map is {}", name_of(assessment.verdict));
  }

  /// Online mapping takes its options as a Mapper's caller gives them, all together.
  Settings settings() const {
    Settings all{.methods = {methods},
                 .input = input,
                 .preprocess = preprocess,
                 .alignment = alignment,
                 .odometry = odometry,
                 .calibration = calibration,
                 .online = options};
    all.calibration.camera.assign(camera_file.string());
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
  const fs::path camera = settings_.calibration.camera();
  return derive(capture_in,
                plan_.add<OnlineStep>(
                    0, source(), settings_.input, settings_.preprocess, settings_.online, settings_.odometry,
                    OdometryMethodOptions(settings_.methods), settings_.alignment, settings_.calibration,
                    camera.empty() ? Planned<fs::path>() : given("camera file", camera),
                    settings_.optimize.tolerance, settings_.dataset.device_poses, machine_));
}

}  // namespace reconstruct
