#include "reconstruct/run.h"

#include "core/error.h"
#include "core/log.h"
#include "core/parallel.h"
#include "core/resources.h"
#include "io/results/trajectory_file.h"
#include "pipeline/dataset_digest.h"
#include "pipeline/plan.h"
#include "pipeline/side_inputs.h"
#include "pipeline/stored.h"
#include "pipeline/workspace.h"
#include "tools/report/summary.h"

namespace reconstruct {
namespace {

Dataset open_dataset(const fs::path& folder, const Options& options) {
  const Settings& settings = settings_of(options);
  return open_dataset(folder, settings.input,
                      {settings.preprocess.min_depth(), settings.preprocess.max_depth()});
}

/// The options, with what the dataset's layout supplied filled in.
Settings resolved(Settings settings, const Dataset& dataset) {
  const auto numbers_of = [](const Camera& camera) {
    Numbers numbers;
    for (const float value : {camera.fx, camera.fy, camera.cx, camera.cy})
      numbers.push_back(std::stod(fmt::format("{}", value)));
    return numbers;
  };
  const Rig& rig = dataset.rig;
  settings.input.intrinsics.assign(numbers_of(rig.depth));
  if (rig.colour.fx > 0) settings.input.colour_intrinsics.assign(numbers_of(rig.colour));
  if (rig.distortion != Distortion{})
    settings.input.distortion.assign(Numbers(rig.distortion.begin(), rig.distortion.end()));
  if (dataset.colour_is_unregistered && settings.odometry.colour() == "auto")
    settings.odometry.colour.assign("unregistered");
  settings.input.depth_scale.assign(dataset.rig.depth_scale);
  return settings;
}

void check_request(const RunRequest& request) {
  if (request.threads < 0) reject("--threads must not be negative");
  if (!request.poses.empty() && read_trajectory(request.poses).empty())
    reject_file(request.poses, "holds no poses");
  if (!request.poses.empty() && !settings_of(request.options).priors.path().empty())
    reject("--poses excludes --priors: given poses are not estimated");
  if (request.output.empty()) reject("no output folder was given");
  std::error_code error;
  const fs::path within = fs::relative(fs::absolute(request.output), request.dataset, error);
  if (!within.empty() && *within.begin() != "..")
    reject_file(request.output, "lies in the dataset, and nothing is written there; choose another with -o");
}

const Backend& choose_backend(const std::string& name) {
  if (name == "cpu") return cpu_backend();
  if (name != "auto" && name != "cuda") reject("--backend must be auto, cpu or cuda, not '{}'", name);
  const kernels::CudaProbe probe = kernels::probe_cuda();
  if (probe.backend != nullptr) return *probe.backend;
  if (name == "cuda") reject("--backend cuda: {}", probe.obstacle);
  log::debug("no GPU: {}", probe.obstacle);
  return cpu_backend();
}

class Pipeline {
 public:
  Pipeline(const Workspace& workspace, const Dataset& dataset, const Settings& settings,
           const Backend& backend, const fs::path& given_poses, NamedValues side_inputs)
      : workspace_(workspace),
        dataset_(dataset),
        settings_(settings),
        backend_(backend),
        given_poses_(given_poses),
        digests_{{"dataset", dataset_digest(dataset, workspace.root())},
                 {"pose file", given_poses.empty() ? "" : hash_file(given_poses)}} {
    digests_.merge(side_inputs);
  }

  void advance(const PlannedStage& planned, RunResult& result) {
    const Stage& stage = planned.stage;
    const Stopwatch clock;
    const StageKey key = key_of(stage, settings_, digests_);
    auto [manifest, reason] = planned.policy == CachePolicy::kRecompute
                                  ? Workspace::Lookup{{}, "it was asked for"}
                                  : workspace_.find(stage.name, key);
    const bool cached = manifest.has_value();
    if (cached) {
      log::info("{}: cached", stage.name);
    } else if (planned.policy == CachePolicy::kRequire) {
      reject("--only needs the stage '{}' first, but {}; use --until instead", stage.name, reason);
    } else {
      log::info("{}: running, because {}", stage.name, reason);
      const fs::path draft = workspace_.begin(stage.name, key, planned.policy == CachePolicy::kReuse);
      Journal journal(draft);
      if (journal.pieces_found() > 0) log::info("  going on from {} finished pieces", journal.pieces_found());
      StageContext context{dataset_,          settings_, backend_, given_poses_,
                           workspace_.root(), draft,     journal,  {}};
      stage.run(context);
      release_free_memory();
      manifest = workspace_.commit(stage.name, key, std::move(context.warnings));
    }
    digests_[stage.name] = manifest->digest();
    if (stage.name == "export") {
      for (const char* only_for_report : {files::kOverview, files::kOverviewLabels})
        manifest->files.erase(only_for_report);
      workspace_.publish(stage.name, *manifest);
    }
    for (const std::string& warning : manifest->warnings) log::warn(result.warnings.emplace_back(warning));
    score_stage(workspace_.root(), dataset_,
                result.stages.emplace_back(StageResult{stage.name, cached, clock.seconds()}));
  }

 private:
  const Workspace& workspace_;
  const Dataset& dataset_;
  const Settings& settings_;
  const Backend& backend_;
  const fs::path& given_poses_;
  NamedValues digests_;
};

RunResult run_on_threads(const RunRequest& request) {
  const Stopwatch clock;
  const std::vector<PlannedStage> plan = plan_stages(request);
  const Backend& backend = choose_backend(request.backend);
  const Dataset dataset = open_dataset(request.dataset, request.options);
  const Settings settings = resolved(settings_of(request.options), dataset);
  const NamedValues side_inputs = check_side_inputs(settings, dataset);
  const Workspace workspace(request.output);
  const log::FileCopy log_file(workspace.root() / "log.txt");

  const Camera& camera = dataset.rig.depth;
  log::info("{}: {} layout, {} frames of {}x{}", dataset.folder.string(), dataset.layout,
            dataset.frames.size(), camera.width, camera.height);
  log::info("camera {}, {}, {}, {} ({}); depth scale {}", camera.fx, camera.fy, camera.cx, camera.cy,
            dataset.camera_source, dataset.rig.depth_scale);
  log::info("back end: {} ({})", backend.name(), backend.hardware());
  RunResult result{.frames = static_cast<int>(dataset.frames.size()), .warnings = dataset.warnings};
  for (const std::string& warning : result.warnings) log::warn(warning);

  Pipeline pipeline(workspace, dataset, settings, backend, request.poses, side_inputs);
  for (const PlannedStage& planned : plan) pipeline.advance(planned, result);
  write_file(workspace.root() / "config.toml", to_toml(settings));
  if (!dataset.reference.empty())
    write_tum_trajectory(workspace.root() / "groundtruth.txt", dataset.reference);
  result.seconds = clock.seconds();
  write_summary_and_report(workspace.root(), dataset, result);
  return result;
}

}  // namespace

RunResult run(const RunRequest& request) {
  check_request(request);
  RunResult result;
  with_threads(request.threads, [&] { result = run_on_threads(request); });
  return result;
}

DatasetInfo inspect(const std::filesystem::path& dataset, const Options& options) {
  const Dataset dataset = open_dataset(dataset, options);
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
