#include "core/log.h"
#include "core/parallel.h"
#include "io/results/feature_files.h"
#include "methods/descriptors/fusion.h"
#include "pipeline/side_inputs.h"
#include "pipeline/stage.h"
#include "pipeline/stored.h"

namespace reconstruct {
namespace {

void run(StageContext& context) {
  const Stored stored(context.workspace);
  const Odometry odometry = stored.odometry();
  const std::vector<FramePose> poses = odometry.frame_poses(odometry.graph());
  const std::vector<Submap> submaps = stored.submaps();
  const DescriptorNetwork network = load_network(context.settings.descriptors);
  parallel_for("descriptors", submaps.size(), [&](size_t i) {
    const std::string file = files::submap_descriptors(i);
    context.journal.remember(file, {file}, [&] {
      write_descriptors(context.output / file, fuse_descriptors(stored.submap_cloud(i), submaps[i], odometry,
                                                                poses, stored.frames(), network));
      return "written";
    });
  });
  log::info("  {} channels in {} submaps", network.dimensions(), submaps.size());
}

}  // namespace

Stage descriptors_stage() {
  return {"descriptors", 1, {}, {"preprocess", "odometry", "submaps", "descriptor model"}, run};
}

}  // namespace reconstruct
