#include "tools/report/results.h"

#include "core/log.h"
#include "core/parallel.h"
#include "core/resources.h"
#include "io/images/image_file.h"
#include "io/results/ply.h"
#include "io/results/trajectory_file.h"
#include "tools/report/preview.h"

namespace reconstruct {
namespace {

void write_pictures(const ModelPart& part, const StageFiles& files) {
  const Stopwatch clock;
  const Overview overview = make_overview(part.model.mesh, part.trajectory);
  files.write(files::kOverview, pack_overview(overview));
  if (part.classes) files.write_record(files::kOverviewLabels, part.model.labels_near(overview.cloud.points));
  write_png(files.folder() / "preview.png", render_preview(overview, part.trajectory));
  log::debug("  overview and preview in {:.2f} s", clock.seconds());
}

}  // namespace

void write_part(const ModelPart& part, int number, Draft& draft) {
  const fs::path folder = draft.files.folder() / (number == 0 ? "" : fmt::format("segments/{}", number));
  fs::create_directories(folder);
  write_tum_trajectory(folder / files::kTrajectory, part.trajectory);
  write_log_trajectory(folder / "trajectory.log", part.trajectory);
  if (part.classes) StageFiles(folder).write_record(files::kLabels, *part.classes);
  const auto write_models = [&] {
    write_ply(folder / "surfels.ply", part.model.surfels, part.classes ? WithLabels::kYes : WithLabels::kNo);
    write_ply(folder / "mesh.ply", part.model.mesh);
  };
  parallel_invoke(write_models, [&] {
    if (number == 0) write_pictures(part, draft.files);
  });
}

}  // namespace reconstruct
