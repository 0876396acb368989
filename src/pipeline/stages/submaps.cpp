#include "core/log.h"
#include "core/parallel.h"
#include "io/results/feature_files.h"
#include "io/results/ply.h"
#include "pipeline/stage.h"
#include "pipeline/stored.h"

namespace reconstruct {
namespace {

void run(StageContext& context) {
  const Stored stored(context.workspace, context.backend);
  const Odometry odometry = stored.odometry();
  const std::vector<FramePose> poses = odometry.frame_poses(odometry.graph());
  const std::vector<Submap> submaps =
      partition_into_submaps(odometry, stored.sensor(), context.settings.submaps);
  parallel_for("submaps", submaps.size(), [&](size_t i) {
    const std::string surfels = files::submap_surfels(i);
    const std::string features = files::submap_features(i);
    context.journal.remember(surfels, {surfels, features}, [&] {
      write_ply(context.output / surfels, fuse_submap(submaps[i], odometry, poses, stored.frames()));
      write_features(context.output / features, describe_submap(submaps[i], odometry, stored.frames()));
      return "written";
    });
  });
  write_record(context.output / files::kSubmaps, submaps);
  log::info("  {} submaps", submaps.size());
}

}  // namespace

Stage submaps_stage() { return {"submaps", 1, {"submaps"}, {"preprocess", "odometry"}, run}; }

}  // namespace reconstruct
