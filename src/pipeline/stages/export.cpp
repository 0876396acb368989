#include "core/log.h"
#include "io/ply.h"
#include "io/trajectory_file.h"
#include "pipeline/stage.h"
#include "pipeline/stored.h"
#include "reconstruct/error.h"

namespace reconstruct {
namespace {

void run(StageContext& context) {
  const Stored stored(context.workspace, context.backend);
  const std::vector<FramePose> poses = stored.refined_poses();
  for (int component = 0;; ++component) {
    const Trajectory trajectory = stored.trajectory(poses, component);
    if (trajectory.empty()) break;
    const Model model = build_model(poses, component, stored.frames(), context.settings.model);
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
    write_ply(folder / "surfels.ply", model.surfels);
    write_ply(folder / "mesh.ply", model.mesh);
  }
}

}  // namespace

Stage export_stage() { return {"export", 1, {"export"}, {"preprocess", "refine"}, run}; }

}  // namespace reconstruct
