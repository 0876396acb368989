#include "core/log.h"
#include "io/results/g2o.h"
#include "io/results/trajectory_file.h"
#include "optimization/keyframe_adjustment.h"
#include "optimization/submap_pairs.h"
#include "pipeline/labelling.h"
#include "pipeline/side_constraints.h"
#include "pipeline/stage.h"
#include "pipeline/stored.h"

namespace reconstruct {
namespace {

/// The submaps' surfels, with whatever the options make the cost depend on.
Cache<CloudPyramid> submap_clouds(const Stored& stored, const Odometry& odometry,
                                  const StageContext& context) {
  constexpr size_t kCloudsInMemory = 64;
  const Settings& settings = context.settings;
  std::optional<Labeller> labeller;
  if (settings.labels.weighs_pairs()) labeller.emplace(context, stored);
  return {
      kCloudsInMemory,
      [&, labeller, submaps = stored.submaps(), poses = odometry.frame_poses(odometry.graph())](int i) {
        Cloud cloud = stored.submap_cloud(i);
        if (labeller) {
          const Pose& world_from_anchor = poses[odometry.keyframes()[submaps[i].anchor()]].world_from_camera;
          cloud.labels = labeller->labels(transformed(cloud, world_from_anchor), submaps[i].frames, poses);
          cloud.mismatch_weight = settings.labels.mismatch_weight();
        }
        if (settings.refine.uses_descriptors()) cloud.descriptors = stored.submap_descriptors(i).values;
        return build_cloud_pyramid(cloud, submap_voxel(stored.sensor()));
      }};
}

PoseGraph with_registered_submaps(PoseGraph graph, const Stored& stored, const Odometry& odometry,
                                  const StageContext& context) {
  const Settings& settings = context.settings;
  const Cache<CloudPyramid> clouds = submap_clouds(stored, odometry, context);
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
  // The steps above know only the images, and would undo these. `optimize` has given the warnings.
  apply_side_constraints(context, stored, odometry, graph);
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
  if (!settings.priors.path().empty()) stage.inputs.emplace_back("priors");
  if (settings.labels.weighs_pairs()) {
    stage.sections.emplace_back("labels");
    stage.inputs.emplace_back("detections");
  }
  return stage;
}

}  // namespace reconstruct
