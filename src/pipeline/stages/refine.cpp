#include "core/log.h"
#include "io/g2o.h"
#include "io/trajectory_file.h"
#include "pipeline/stage.h"
#include "pipeline/stored.h"
#include "refine/frame_placement.h"
#include "refine/keyframe_adjustment.h"
#include "refine/submap_pairs.h"

namespace reconstruct {
namespace {

PoseGraph with_registered_submaps(PoseGraph graph, const Stored& stored, const Odometry& odometry,
                                  const StageContext& context) {
  const Settings& settings = context.settings;
  constexpr size_t kCloudsInMemory = 64;
  const Cache<CloudPyramid> clouds(kCloudsInMemory, [&](int submap) {
    Cloud cloud = stored.submap_cloud(submap);
    if (settings.refine.uses_descriptors()) cloud.descriptors = stored.submap_descriptors(submap).values;
    return build_cloud_pyramid(cloud, submap_voxel(stored.sensor()));
  });
  const std::vector<PoseEdge> edges =
      register_submap_pairs(stored.places(), clouds, odometry, graph, settings.refine,
                            context.journal.memo<std::vector<PoseEdge>>());
  log::info("  {} pairs of submaps registered", edges.size());
  graph.edges.insert(graph.edges.end(), edges.begin(), edges.end());
  return optimize_graph(graph, settings.optimize.tolerance() * stored.sensor().scene_depth).graph;
}

void run(StageContext& context) {
  const Settings& settings = context.settings;
  const Stored stored(context.workspace, context.backend);
  const Odometry odometry = stored.odometry();
  PoseGraph graph = with_registered_submaps(stored.graph("optimize", odometry), stored, odometry, context);

  const AlignmentOptions alignment = stored.alignment(settings.alignment);
  const ViewCache views = stored.keyframe_views(odometry, settings.alignment.samples());
  Covisibility covisible(odometry.keyframes().size());
  if (settings.refine.keyframe_pairs() > 0) {
    covisible = find_covisible(graph, views, settings.refine.keyframe_pairs());
    graph.world_from_node = context.journal.memo<std::vector<Pose>>()(
        "keyframes", [&] { return adjust_keyframes(graph, covisible, views, stored.sensor(), alignment); });
  }
  const std::vector<FramePose> poses = place_frames(odometry, graph, covisible, views, stored.frames(),
                                                    settings.refine.frame_references(), alignment);
  write_g2o(context.output / files::kGraph, {graph, {}});
  write_record(context.output / files::kPoses, poses);
  write_tum_trajectory(context.output / files::kTrajectory, stored.trajectory(poses));
}

}  // namespace

Stage refine_stage(const Settings& settings) {
  Stage stage{"refine",
              1,
              {"alignment", "optimize", "refine"},
              {"preprocess", "odometry", "submaps", "optimize"},
              run};
  if (settings.refine.uses_descriptors()) stage.inputs.emplace_back("descriptors");
  return stage;
}

}  // namespace reconstruct
