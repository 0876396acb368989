// The pipeline from files to files.
#include "reconstruct/run.h"
#include "api/backend_choice.h"
#include "api/planned_run.h"
#include "api/request.h"
#include "api/silent_run.h"
#include "core/error.h"
#include "core/job.h"
#include "core/parallel.h"
#include "core/resources.h"
#include "io/recordings/description.h"
#include "pipeline/frames/capture.h"
#include "pipeline/inputs/dataset_digest.h"

namespace reconstruct {
namespace {

/// The options, with what the dataset's layout supplied filled in.
Settings resolved(Settings settings, const Dataset& dataset) {
  const auto numbers_of = [](const Camera& camera) {
    Numbers numbers;
    for (const float value : {camera.fx, camera.fy, camera.cx, camera.cy})
      numbers.push_back(std::stod(fmt::format("{}", value)));
    return numbers;
  };
  const Rig& rig = dataset.rig;
  if (fits_options(dataset)) {
    settings.input.intrinsics.assign(numbers_of(rig.depth));
    if (!rig.colours.empty()) settings.input.colour_intrinsics.assign(numbers_of(rig.colours.front().camera));
    if (!is_ideal(rig.depth_lens)) settings.input.distortion.assign(coefficients_of(rig.depth_lens));
  }
  if (dataset.colour_is_unregistered && settings.odometry.colour() == "auto")
    settings.odometry.colour.assign("unregistered");
  if (dataset.stereo) settings.suit_stereo(*dataset.stereo, dataset.median_depth);
  settings.input.depth_scale.assign(dataset.rig.depth_scale);
  return settings;
}

void announce(const Dataset& dataset) {
  const Camera& camera = dataset.rig.depth;
  log::info("{}: {} layout, {} frames of {}x{}", dataset.folder.string(), dataset.layout,
            dataset.frames.size(), camera.width, camera.height);
  log::info("camera {}, {}, {}, {}; depth scale {}", camera.fx, camera.fy, camera.cx, camera.cy,
            dataset.rig.depth_scale);
  for (const std::string& line : describe(dataset)) log::info("  {}", line);
}

RunResult run_in_workspace(const RunRequest& request, Job& job) {
  const Stopwatch clock;
  check_backend(request.backend);
  const Settings& given = settings_of(request.options);
  const std::vector<fs::path> paths = paths_in(request);
  const auto datasets =
      map_in_turn(paths.size(), [&](int i) { return open_dataset(paths[i], request.options); });
  const auto recordings = map_in_turn(paths.size(), [&](int i) {
    const Dataset& dataset = datasets[i];
    const Settings settings = resolved(given, dataset);
    const Source source{photographs_in(dataset),
                        [&dataset](int colour_width) { return recording_of(dataset, colour_width); }};
    return RecordingInputs{source, settings, read_side_inputs(settings, dataset, request.poses)};
  });
  const PlannedRun planned(request, recordings);

  const Workspace workspace(request.output, request.assist ? Role::kAssistant : Role::kLeader);
  if (!request.assist) job.log_copy = log::file_sink(workspace.root() / "log.txt");
  const SideInputs& side = recordings.front().side;
  NamedValues digests;
  Words warnings;
  for (int i = 0; i < std::ssize(datasets); ++i) {
    announce(datasets[i]);
    for (const std::string& warning : datasets[i].warnings)
      log::warn(warnings.emplace_back(paths.size() > 1 ? paths[i].string() + ": " + warning : warning));
    const auto turn = workspace.take_turn();
    digests[name_for("dataset", i)] = dataset_digest(datasets[i], workspace.root(), i);
  }
  for (const std::string& warning : side.labels.images.value_or(LabelImages()).warnings)
    log::warn(warnings.emplace_back(warning));
  const Settings& published = paths.size() > 1 ? given : recordings.front().settings;
  return planned.perform(workspace, std::move(digests), {datasets, published, clock, warnings});
}

/// Runs on frames in memory, or without `frames`, on the capture that a Mapper left.
RunResult run_on_frames(const Recording* frames, RunRequest request, Job& job) {
  const Stopwatch clock;
  if (!request.poses.empty()) reject("given poses need a recording in files");
  check_backend(request.backend);
  Settings settings = settings_of(request.options);
  const fs::path capture = frames == nullptr ? request.dataset / files::kCapture : "";
  const Workspace workspace(request.output);
  const Recording selected =
      frames == nullptr ? open_capture(capture, settings) : open_frames(*frames, settings);
  const std::vector<RecordingInputs> recordings{
      {{selected, {}, capture}, settings, read_side_inputs(settings, selected.rig)}};
  job.log_copy = log::file_sink(workspace.root() / "log.txt");
  if (frames != nullptr) request.from = request.online ? "online" : "preprocess";
  const std::vector datasets{frames == nullptr ? Dataset{request.dataset, "capture"}
                                               : Dataset{workspace.root(), "in-memory"}};
  const NamedValues digests{{"dataset", frames == nullptr ? capture_digest(capture) : "frames"}};
  const PlannedRun planned(request, recordings);
  return planned.perform(workspace, digests, {datasets, settings, clock});
}

RunResult run_as_job(const RunRequest& request, const Control& control, Job::Console console,
                     const Recording* frames) {
  check_request(request);
  Job job(control, console);
  const Job::Scope scope(&job);
  RunResult result;
  with_threads(request.threads, [&] {
    result = frames == nullptr && !is_mapper_output(request.dataset) ? run_in_workspace(request, job)
                                                                     : run_on_frames(frames, request, job);
  });
  return result;
}

}  // namespace

RunResult run(const RunRequest& request) { return run(request, {}); }

RunResult run(const RunRequest& request, const Control& control) {
  return run_as_job(request, control, Job::Console::kShown, nullptr);
}

RunResult run_silently(const RunRequest& request, const Control& control, const Recording* frames) {
  return run_as_job(request, control, Job::Console::kSilent, frames);
}

DatasetInfo inspect(const std::filesystem::path& path, const Options& options) {
  const Dataset dataset = open_dataset(path, options);
  const Camera& camera = dataset.rig.depth;
  return {dataset.layout,
          static_cast<int>(dataset.frames.size()),
          camera.width,
          camera.height,
          camera.fx,
          camera.fy,
          camera.cx,
          camera.cy,
          dataset.rig.depth_scale,
          dataset.median_depth,
          static_cast<int>(dataset.reference.size()),
          dataset.warnings};
}

}  // namespace reconstruct
