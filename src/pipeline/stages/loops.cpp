#include "core/log.h"
#include "io/results/g2o.h"
#include "pipeline/stage.h"
#include "pipeline/stored.h"

namespace reconstruct {
namespace {

void run(StageContext& context) {
  const Settings& settings = context.settings;
  const Stored stored(context.workspace, context.backend);
  const Odometry odometry = stored.odometry();
  const ViewCache views = stored.keyframe_views(odometry, settings.alignment.samples());
  const std::vector<Loop> loops = find_loops(
      settings.loops.uses_descriptors() ? stored.described_places() : stored.places(), odometry, views,
      stored.sensor(), settings.loops, stored.alignment(settings.alignment), context.journal.memo<Loop>());
  write_record(context.output / files::kLoops, loops);
  write_g2o(context.output / files::kGraph, {graph_with_loops(odometry, loops), {}});
  log::info("  {} of {} pairs accepted",
            std::count_if(loops.begin(), loops.end(), std::mem_fn(&Loop::accepted)), loops.size());
}

}  // namespace

Stage loops_stage(const Settings& settings) {
  Stage stage{"loops", 1, {"alignment", "loops"}, {"preprocess", "odometry", "submaps"}, run};
  // Algorithm 1 differs in this case alone, where it tries one candidate. Its other results stay valid.
  if (settings.loops.overlap_candidates() == 0) stage.algorithm = 2;
  if (settings.loops.uses_descriptors()) stage.inputs.emplace_back("descriptors");
  return stage;
}

}  // namespace reconstruct
