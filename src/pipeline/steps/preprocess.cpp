#include "core/log.h"
#include "core/progress.h"
#include "io/results/frame_file.h"
#include "pipeline/frames/capture.h"
#include "pipeline/frames/frame_index.h"
#include "pipeline/frames/interpretation_report.h"
#include "pipeline/frames/prepared_frame.h"
#include "pipeline/steps.h"

namespace reconstruct {
namespace {

/// Refuses a recording whose frames would not fit even if they packed well.
void check_disk(const Camera& working, size_t frames, const Draft& draft) {
  constexpr double kLeastBytesPerPixel = 0.5;
  constexpr double kUsualBytesPerPixel = 2.5;  // With the later stages.
  std::error_code error;
  const double free = fs::space(draft.files.folder(), error).available;
  const double pixels =
      1.0 * working.pixels() * (frames - std::min<size_t>(draft.journal.pieces_found(), frames));
  if (error || free >= kUsualBytesPerPixel * pixels) return;
  const std::string message =
      fmt::format("{} has {:.0f} MB free, and {} frames need about {:.0f} MB", draft.files.folder().string(),
                  free / 1e6, frames, kUsualBytesPerPixel * pixels / 1e6);
  if (free < kLeastBytesPerPixel * pixels)
    throw std::runtime_error(message + "; choose another place with -o, or raise --stride");
  log::warn(message);
}

std::deque<FrameOutcome> adopt_frames(const fs::path& capture, const Draft& draft) {
  std::deque<FrameOutcome> outcomes;
  for (const CapturedFrame& frame : read_captured_frames(capture)) {
    const std::string name = files::frame(outcomes.size());
    if (frame.outcome.problem.empty()) link_or_copy(capture / name, draft.files.folder() / name);
    outcomes.push_back(frame.outcome);
  }
  return outcomes;
}

struct PreprocessStep {
  static constexpr StepId kId{"preprocess", 5};

  const Source& source;
  const fs::path& online_capture;
  const InputOptions& input;
  const InterpretationOptions& readings;
  const PreprocessOptions& options;
  const Machine& machine;

  struct StoredFrames {
    Interpretation interpretation;
    std::deque<FrameOutcome> outcomes;
  };

  StoredFrames compute(const Draft& draft) const {
    // A Mapper has read its frames plainly, and kept no depth to read in another way.
    const auto choose = [&](size_t /*piece*/) {
      return source.capture.empty() ? choose_interpretation(source.reduced_for(options), readings, options)
                                    : Interpretation();
    };
    const Interpretation interpretation =
        draft.journal.memo<Interpretation>()("", {"interpretation"}, choose).front();
    const Recording recording = interpreted(source.reduced_for(options), interpretation);
    const Rectifier rectifier(recording.rig, options);
    check_disk(working_camera(rectifier.camera(), options), recording.frames, draft);
    const fs::path& capture = online_capture.empty() ? source.capture : online_capture;
    return {interpretation, capture.empty() || interpretation != Interpretation()
                                ? store_frames(recording, rectifier, draft)
                                : adopt_frames(capture, draft)};
  }

  void finish(const StoredFrames& stored, Draft& draft) const {
    const Rectifier rectifier(interpreted(source.recording, stored.interpretation).rig, options);
    const Camera camera = working_camera(rectifier.camera(), options);
    draft.warnings = warnings_of(stored.interpretation, readings, source.recording.rig);
    FrameIndex index = index_frames(stored.outcomes, {camera, static_cast<float>(options.depth_noise())},
                                    input, draft.warnings);
    handle_static_background(options, index, draft);
    draft.files.write_record(files::kFrames, index);
    if (stored.interpretation != Interpretation())
      draft.files.write_record(files::kInterpretation, stored.interpretation);
    log::info("  {} frames at {}x{}, median depth {:.2f} m", index.times.size(), camera.width, camera.height,
              index.sensor.scene_depth);
  }

  std::deque<FrameOutcome> store_frames(const Recording& recording, const Rectifier& rectifier,
                                        const Draft& draft) const {
    std::deque<FrameOutcome> outcomes;
    Progress progress("frames", recording.frames);
    const FrameStream next = recording.open();
    parallel_stream([&]() -> std::function<void()> {
      PendingFrame pending = next();
      if (!pending) return {};
      const int position = outcomes.size();
      return [&, pending = std::move(pending), position, &outcome = outcomes.emplace_back()] {
        const Piece piece{fmt::format("frame {}", position), {files::frame(position)}};
        try {
          // Only an assistant is refused a piece, and it has no use for the outcomes.
          const auto line = draft.journal.try_piece(
              piece, [&] { return record_to_text(store_frame(pending(), position, rectifier, draft)); });
          if (line) outcome.summary = record_from_text<FrameSummary>(*line);
        } catch (const InputError& error) {
          outcome.problem = error.what();
        }
        progress.advance();
      };
    });
    return outcomes;
  }

  FrameSummary store_frame(RecordedFrame recorded, int position, const Rectifier& rectifier,
                           const Draft& draft) const {
    if (recorded.name.empty()) recorded.name = fmt::format("frame {}", input.position_of(position));
    const PreparedFrame frame(std::move(recorded), rectifier, options, *machine.backend);
    draft.files.write(files::frame(position), encode_frame(frame.images, options.max_depth()));
    return frame.summary;
  }
};

Preprocessed load_preprocessed(const StageFiles& stored, const Source& source,
                               const InterpretationOptions& readings, const PreprocessOptions& options) {
  const Interpretation interpretation = load_interpretation(stored);
  const Recording recording = interpreted(source.recording, interpretation);
  return {load_frames(stored), recording, std::make_shared<const Rectifier>(recording.rig, options),
          doubts_of(interpretation, readings)};
}

}  // namespace

Recording Source::reduced_for(const PreprocessOptions& options) const {
  if (!reduced) return recording;
  const Rig& rig = recording.rig;
  int width = Rectifier(rig, options).camera().width;
  if (!rig.colours.empty()) {
    const Camera& colour = rig.colours.front().camera;
    width = std::max(width, static_cast<int>(colour.width * rig.depth.fx / colour.fx));
  }
  return reduced(width);
}

Planned<Preprocessed> Steps::preprocess(const Planned<fs::path>& capture) const {
  // A capture holds the very frames that this step would make.
  const auto stored = plan_.add<PreprocessStep>(recording_, source(), unkeyed(capture), settings_.input,
                                                settings_.interpretation, settings_.preprocess, machine_);
  // The stored frames vouch for the recording and the options that they were made from.
  return derive(load_preprocessed, stored, unkeyed(source()), unkeyed_value(settings_.interpretation),
                unkeyed_value(settings_.preprocess));
}

}  // namespace reconstruct
