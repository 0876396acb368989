#include "tools/report/summary.h"

#include "calibration/corrections.h"
#include "core/log.h"
#include "core/resources.h"
#include "io/results/trajectory_file.h"
#include "pipeline/stored/stored.h"
#include "tools/eval/trajectory_error.h"
#include "tools/report/report.h"
#include "workspace/workspace.h"

namespace reconstruct {
namespace {

Trajectory stage_trajectory(const fs::path& workspace, const StageResult& stage) {
  const fs::path file = stage_folder(workspace, stage.name) / files::kTrajectory;
  return fs::exists(file) ? read_tum_trajectory(file) : Trajectory();
}

void add_upright(const fs::path& workspace, Json& summary) {
  const fs::path file = stage_folder(workspace, "export") / files::kTexturePlan;
  if (!fs::exists(file)) return;  // The first release made no upright model.
  const Upright upright = read_record<TexturePlan>(file).upright;
  summary["model_from_world"] = rows_of(upright.model_from_world);
  summary["up_from"] = upright.up_from;
}

void add_verdict(const fs::path& step, Json& summary) {
  const Json check = Json::parse(read_file(step / files::kVerdict)).at("data");
  summary["verdict"] = check.at("verdict");
  summary["doubts"] = check.at("doubts");
  summary["fit"] = {{"explained", check.at("explained")}, {"in_front", check.at("in_front")}};
}

void add_calibration(const Stored& stored, int recording, const StageFiles& refine, Json& summary) {
  const StageFiles odometry = stored.stage("odometry", recording);
  if (!odometry.has(files::kCamera)) return;
  const std::string refined = files::camera_of(recording);
  summary["calibration"] =
      Json::parse(refine.has(refined) ? refine.read(refined) : odometry.read(files::kCamera));
  const auto stood_still = refine.has(files::kStoodStill)
                               ? refine.read_record<std::vector<int>>(files::kStoodStill)
                               : std::vector<int>();
  auto corrections = odometry.read_record<Corrections>(files::kCorrections);
  std::erase_if(corrections.movers.masks, [&](const MoverMask& mask) {
    return std::ranges::binary_search(stood_still, stored.frames().first_of(recording) + mask.frame);
  });
  summary["moving"] = {{"frames", corrections.movers.masks.size()},
                       {"share", corrections.movers.views_covered() / corrections.path.size()}};
}

/// The number in a stage's name, from 0.
int recording_in(const StageResult& stage) {
  const size_t dash = stage.name.find('-');
  return dash == std::string::npos ? 0 : std::stoi(stage.name.substr(dash + 1)) - 1;
}

bool has_stage(const RunResult& result, std::string_view name) {
  return std::ranges::count(result.stages, name, &StageResult::name) > 0;
}

void add_errors(const Trajectory& reference, const Trajectory& trajectory, Json& summary) {
  if (const auto error = trajectory_error(reference, trajectory)) {
    summary["errors"] = {{"matched_poses", error->matched},
                         {"ate_rmse_m", error->ate_rmse},
                         {"ate_max_m", error->ate_max},
                         {"rpe_translation_m", error->rpe_translation},
                         {"rpe_rotation_deg", error->rpe_rotation / kDegree}};
  }
}

Json about_online(const fs::path& folder, const Trajectory& reference) {
  Json figures = Json::parse(read_file(folder / files::kOnlineFigures)).at("data");
  if (fs::file_size(folder / files::kLiveTrajectory) > 0)
    add_errors(reference, read_tum_trajectory(folder / files::kLiveTrajectory), figures);
  if (fs::exists(folder / files::kVerdict)) add_verdict(folder, figures);
  return figures;
}

Json about(const Dataset& dataset) {
  const std::string place = fs::absolute(dataset.folder);
  Json entry{{"dataset", place}, {"layout", dataset.layout}, {"frames", dataset.frames.size()}};
  if (!is_utf8(place)) entry["dataset_bytes"] = exact_text(place);
  return entry;
}

Json about_each(const std::vector<Dataset>& datasets, const Stored& stored,
                const std::vector<FramePose>& poses, const StageFiles& refine) {
  Json list;
  for (int i = 0; i < std::ssize(datasets); ++i) {
    Json& entry = list.emplace_back(about(datasets[i]));
    if (stored.frames().parts.empty()) continue;
    const Trajectory own = stored.frames().parts[i].trajectory(stored.frames().share_of(i, poses));
    entry["posed_frames"] = own.size();
    add_errors(datasets[i].reference, own, entry);
    add_calibration(stored, i, refine, entry);
  }
  return list;
}

}  // namespace

void score_stage(const fs::path& workspace, const std::vector<Dataset>& datasets, StageResult& stage) {
  const Trajectory trajectory = stage_trajectory(workspace, stage);
  const fs::path folder = stage_folder(workspace, stage.name);
  stage.posed_frames = trajectory.size();
  for (int i = 1; i < std::ssize(datasets); ++i) {
    if (const fs::path file = folder / files::trajectory_of(i); fs::exists(file))
      stage.posed_frames += read_tum_trajectory(file).size();
  }
  if (const auto error = trajectory_error(datasets[recording_in(stage)].reference, trajectory))
    stage.ate = error->ate_rmse;
}

void write_summary_and_report(const fs::path& workspace, const std::vector<Dataset>& datasets,
                              const RunResult& result) {
  Json summary{{"format", kWorkspaceFormat}, {"version", RECONSTRUCT_VERSION}};
  if (result.verdict) add_verdict(stage_folder(workspace, "check"), summary);
  summary.update(about(datasets.front()));
  summary.update(Json{{"frames", result.frames},
                      {"seconds", result.seconds},
                      {"peak_memory_mb", peak_memory_mb()},
                      {"stages", Json::array()},
                      {"warnings", result.warnings}});
  StageResult last_posed;
  for (const StageResult& stage : result.stages) {
    Json entry{{"name", stage.name}, {"status", stage.cached ? "cached" : "ran"}, {"seconds", stage.seconds}};
    if (stage.posed_frames > 0) entry["posed_frames"] = stage.posed_frames;
    if (stage.posed_frames > 0 && recording_in(stage) == 0) last_posed = stage;
    if (stage.ate) entry["ate_rmse_m"] = *stage.ate;
    summary["stages"].push_back(entry);
  }
  // Before the recordings are joined in one world, the summary describes the first alone.
  const Stored stored(workspace, has_stage(result, "optimize") ? datasets.size() : 1);
  const std::vector<FramePose> poses = stored.poses(last_posed.name);
  const Trajectory& reference = datasets.front().reference;
  summary["posed_frames"] = last_posed.posed_frames;
  add_errors(reference, stage_trajectory(workspace, last_posed), summary);
  const StageFiles refine = has_stage(result, "refine") ? stored.stage("refine") : StageFiles();
  if (has_stage(result, "odometry")) add_calibration(stored, 0, refine, summary);
  if (has_stage(result, "online"))
    summary["online"] = about_online(stage_folder(workspace, "online"), reference);
  if (datasets.size() > 1) summary["recordings"] = about_each(datasets, stored, poses, refine);
  if (result.stages.back().name == "export") add_upright(workspace, summary);
  write_json(workspace / "summary.json", summary);
  const Stopwatch clock;
  write_report(workspace, stored, poses, reference, summary);
  log::debug("report in {:.2f} s", clock.seconds());
}

}  // namespace reconstruct
