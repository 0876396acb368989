#include "core/log.h"
#include "io/results/g2o.h"
#include "optimization/frame_placement.h"
#include "optimization/keyframe_adjustment.h"
#include "pipeline/frames/labelling.h"
#include "pipeline/steps.h"
#include "pipeline/steps/side_constraints.h"

namespace reconstruct {
namespace {

/// For registration that trusts a match less when its two surfels have different classes.
struct MatchLabels {
  LabelSource source;  ///< Empty where classes do not count.
  double mismatch_weight = 1;
};

MatchLabels match_labels(const Preprocessed& recorded, const LabelFiles& files, double mismatch_weight) {
  return {label_source_for(recorded, files), mismatch_weight};
}

/// Solves the graph with the registered pairs, and returns those that it kept.
Edges add_registered(const Edges& registered, double tolerance, PoseGraph& graph) {
  const size_t first = graph.edges.size();
  graph.edges.insert(graph.edges.end(), registered.begin(), registered.end());
  const GraphSolution solution = optimize_graph(graph, tolerance);
  graph = solution.graph;
  Edges kept;
  for (size_t i = 0; i < registered.size(); ++i) {
    if (solution.kept(first + i)) kept.push_back(registered[i]);
  }
  return kept;
}

/// A mask must survive the closed loops. Returns the masked frames in which nothing moves at the final poses.
std::vector<int> frames_that_stood_still(const Tracking& tracking, const std::vector<FramePose>& poses) {
  const Frames unmasked = tracking.frames_unmasked_at(tracking.masked);
  std::vector<int> still = tracking.masked;
  for (int i = 0; i < unmasked.recordings(); ++i) {
    const std::vector<int> masked = unmasked.frames_in(i, tracking.masked);
    if (masked.empty()) continue;
    for (const int frame : find_movers(unmasked.recording(i), masked, {unmasked.share_of(i, poses)}).frames())
      std::erase(still, unmasked.first_of(i) + frame);
  }
  return still;
}

struct RefineStep {
  static constexpr StepId kId{"refine", 6};

  const Tracking& tracking;
  const Submaps& submaps;
  const PoseGraph& graph;
  const MatchLabels& labels;
  const Trajectory& priors;
  const RefineOptions& options;
  const std::string& cost;
  const AlignmentOptions& alignment;
  const OptimizeOptions& optimize;
  const Machine& machine;

  /// Registers the pairs of submaps that overlap.
  Edges compute(const Draft& draft) const {
    const std::vector<Place> places = submaps.places(machine.cached_places());
    return submap_aligner(cost)({places, tracking.odometry, graph, options.submap_pairs()}, submap_clouds(),
                                draft.journal.memo<Edges>());
  }

  void finish(const Edges& pairs, Draft& draft) const {
    const Frames& frames = tracking.frames;
    const Odometry& odometry = tracking.odometry;
    log::info("  {} pairs of submaps registered", pairs.size());
    PoseGraph refined = graph;
    const Edges registered = add_registered(pairs, tracking.loop_tolerance(optimize.tolerance()), refined);
    const ViewCache views = tracking.keyframe_views(alignment, machine);
    Covisibility covisible(odometry.keyframes().size());
    if (options.keyframe_pairs() > 0) {
      covisible = find_covisible(refined, views, options.keyframe_pairs());
      adjust_jointly(covisible, views, registered, draft, refined);
    }
    // The adjustments above know only the images, and would undo these. `optimize` has given the warnings.
    add_side_constraints(tracking,
                         optimize.planes() ? submaps.places(machine.cached_places()) : std::vector<Place>(),
                         priors, draft.files, refined);
    std::vector<FramePose> poses = place_frames(odometry, refined, covisible, views, frames,
                                                options.frame_references(), alignment, *machine.backend);
    for (const DeviceConstraints& device : tracking.devices)
      steady_by_device(device, odometry, frames, poses);
    draft.files.write(files::kGraph, g2o_text({refined, {}}));
    draft.files.write_record(files::kPoses, poses);
    if (const std::vector<int> still = frames_that_stood_still(tracking, poses); !still.empty()) {
      draft.files.write_record(files::kStoodStill, still);
      log::info("  in {} of the {} masked frames nothing moves after all", still.size(),
                tracking.masked.size());
    }
    write_trajectories(frames, poses, draft.files);
  }

  /// The submaps' surfels, with their classes and descriptors where the cost uses those.
  Cache<CloudPyramid> submap_clouds() const {
    const Odometry& odometry = tracking.odometry;
    return {
        machine.cached_places() / 2, [&, poses = odometry.frame_poses(odometry.graph())](int i) {
          Cloud cloud = submaps.cloud(i);
          if (labels.source) {
            const Submap& submap = submaps.list()[i];
            const Pose& world_from_anchor = poses[odometry.keyframes()[submap.anchor()]].world_from_camera;
            for (const VoteTally& tally : vote_labels(transformed(cloud, world_from_anchor), submap.frames,
                                                      poses, tracking.frames, labels.source))
              cloud.labels.push_back(tally.winner());
            cloud.mismatch_weight = labels.mismatch_weight;
          }
          if (uses_descriptors(cost)) cloud.descriptors = submaps.descriptors(i).values;
          return build_cloud_pyramid(cloud, submap_voxel(tracking.frames.sensor));
        }};
  }

  void adjust_jointly(const Covisibility& covisible, const ViewCache& views, Edges independent, Draft& draft,
                      PoseGraph& refined) const {
    constexpr double kNotableLoss = 0.05;
    std::ranges::copy(tracking.device_edges(), std::back_inserter(independent));
    const auto adjust = [&] {
      const Adjustment found = adjust_keyframes(refined, covisible, views, alignment, independent);
      log::info("  joint adjustment: {} steps accepted and {} rejected, {}; {}", found.descent.accepted,
                found.descent.rejected, found.descent.converged ? "converged" : "stopped at its limit",
                found.held_out_gain
                    ? fmt::format("other pairs fit {:.1f}% better", 100 * *found.held_out_gain)
                    : "no pair is left to judge it");
      if (found.held_out_gain.value_or(0) < 0) log::info("  the graph's poses are kept");
      return record_to_text(found.held_out_gain.value_or(0) > -kNotableLoss ? found.world_from_node
                                                                            : std::vector<Pose>());
    };
    // It takes long, so it is a piece that a stopped run goes on from.
    const auto poses =
        record_from_text<std::vector<Pose>>(draft.journal.try_piece({"keyframes"}, adjust).value());
    if (poses.empty()) {
      draft.warnings.emplace_back(
          "the joint adjustment did not help on the pairs of frames that judged it, so the graph's poses are "
          "kept");
    } else {
      refined.world_from_node = poses;
    }
  }
};

Estimate load_refined(const StageFiles& stored, const Tracking& tracking, const Machine& machine) {
  const auto still = stored.has(files::kStoodStill) ? stored.read_record<std::vector<int>>(files::kStoodStill)
                                                    : std::vector<int>();
  Estimate estimate{cached_for_fusion(tracking.frames_unmasked_at(still), machine),
                    stored.read_record<std::vector<FramePose>>(files::kPoses), tracking.recordings,
                    tracking.camera_files};
  if (stored.has(files::kPlanes))
    estimate.planes = stored.read_record<std::vector<PlaneLandmark>>(files::kPlanes);
  estimate.doubts = tracking.doubts;
  if (tracking.masked != still) estimate.load_unmasked = tracking.frames_unmasked_at(tracking.masked).load;
  for (int frame = 0; tracking.devices.empty() && frame < tracking.frames.count(); ++frame) {
    if (tracking.odometry.frames()[frame].status == TrackingStatus::kUnconstrained)
      estimate.unconstrained.push_back(frame);
  }
  return estimate;
}

}  // namespace

Planned<Estimate> Steps::refine(const LoopClosed& whole, const Planned<PoseGraph>& graph) const {
  const auto classes = settings_.labels.weighs_pairs()
                           ? derive(match_labels, whole.frames, labels(), settings_.labels.mismatch_weight)
                           : Planned<MatchLabels>();
  const auto stored = plan_.add<RefineStep>(
      0, whole.odometry, settings_.methods.cost_uses_descriptors() ? whole.described : whole.submaps, graph,
      classes, priors(), settings_.refine, settings_.methods.submap_cost, settings_.alignment,
      settings_.optimize, machine_);
  return derive(load_refined, stored, whole.odometry, machine_);
}

}  // namespace reconstruct
