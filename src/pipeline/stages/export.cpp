#include "core/log.h"
#include "core/parallel.h"
#include "core/resources.h"
#include "io/images/image_file.h"
#include "io/results/ply.h"
#include "io/results/trajectory_file.h"
#include "pipeline/labelling.h"
#include "pipeline/stage.h"
#include "pipeline/stored.h"
#include "pipeline/workspace.h"
#include "reconstruct/error.h"
#include "tools/report/preview.h"

namespace reconstruct {
namespace {

void write_pictures(const fs::path& folder, const Model& model, const Trajectory& trajectory) {
  const Stopwatch clock;
  const Overview overview = make_overview(model.mesh, trajectory);
  write_file(folder / files::kOverview, pack_overview(overview));
  if (!model.labels.empty())
    write_record(folder / files::kOverviewLabels, model.labels_near(overview.cloud.points));
  write_png(folder / "preview.png", render_preview(overview, trajectory));
  log::debug("  overview and preview in {:.2f} s", clock.seconds());
}

void run(StageContext& context) {
  const Stored stored(context.workspace, context.backend);
  const std::vector<FramePose> poses = stored.poses(context.given_poses.empty() ? "refine" : "poses");
  std::optional<Labeller> labeller;
  if (!context.settings.labels.detections().empty()) labeller.emplace(context, stored);
  if (context.given_poses.empty() && context.settings.optimize.planes())
    write_file(context.output / files::kPlanes,
               read_file(stage_folder(context.workspace, "refine") / files::kPlanes));
  for (int component = 0;; ++component) {
    const Trajectory trajectory = stored.trajectory(poses, component);
    if (trajectory.empty()) break;
    Model model = build_model(poses, component, stored.frames(), context.settings.model);
    const fs::path place = component == 0 ? "" : fmt::format("segments/{}", component);
    if (component > 0) {
      context.warnings.push_back(fmt::format(
          "{} frames, from time {} to {}, could not be joined to the rest and are written apart, in {}",
          trajectory.size(), trajectory.front().time, trajectory.back().time, place.string()));
    } else if (model.surfels.empty() || model.mesh.triangles.empty()) {
      throw ReconstructionError(
          "the model is empty: no surface was seen consistently; check the depth images and export.voxel");
    } else {
      log::info("  {} surfels, {} triangles", model.surfels.size(), model.mesh.triangles.size());
    }
    const fs::path folder = context.output / place;
    fs::create_directories(folder);
    write_tum_trajectory(folder / files::kTrajectory, trajectory);
    write_log_trajectory(folder / "trajectory.log", trajectory);
    if (labeller) {
      model.labels = labeller->labels(to_cloud(model.surfels), frames_of_component(poses, component), poses);
      write_record(folder / files::kLabels, labeller->census(model.labels));
    }
    const auto write_models = [&] {
      write_ply(folder / "surfels.ply", model.surfels, model.labels);
      write_ply(folder / "mesh.ply", model.mesh);
    };
    parallel_invoke(write_models, [&] {
      if (component == 0) write_pictures(context.output, model, trajectory);
    });
  }
}

}  // namespace

Stage export_stage(const Settings& settings, const std::string& pose_stage) {
  Stage stage{"export", 1, {"export"}, {"preprocess", pose_stage}, run};
  if (!settings.labels.detections().empty()) stage.inputs.emplace_back("detections");
  return stage;
}

}  // namespace reconstruct
