#include "core/log.h"
#include "io/results/g2o.h"
#include "methods/cvo/kernel_correlation.h"
#include "optimization/frame_placement.h"
#include "optimization/path_smoothing.h"
#include "pipeline/frames/inertial.h"
#include "pipeline/frames/joint_adjustment.h"
#include "pipeline/frames/labelling.h"
#include "pipeline/frames/uncertainty.h"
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

bool was_fitted(const CalibratedRecording& recording) {
  const Corrections& found = recording.corrections;
  return found.prior.sigma != Terms{} && found.terms != found.prior.centre;
}

/// A mask must survive the closed loops. Returns the masked frames in which nothing moves at these poses.
std::vector<int> frames_that_stood_still(const std::vector<CalibratedRecording>& recordings,
                                         const std::vector<FramePose>& poses) {
  const std::vector<int> all_masked = masked_frames(recordings);
  const Frames unmasked = corrected_frames(recordings, all_masked);
  std::vector<int> still = all_masked;
  for (int i = 0; i < unmasked.recordings(); ++i) {
    const std::vector<int> masked = unmasked.frames_in(i, all_masked);
    if (masked.empty()) continue;
    for (const int frame : find_movers(unmasked.recording(i), masked, {unmasked.share_of(i, poses)}).frames())
      std::erase(still, unmasked.first_of(i) + frame);
  }
  return still;
}

struct RefineStep {
  static constexpr StepId kId{"refine", 9};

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
    // Submaps were fused under the first calibration, and their registration would hold the adjustment to its
    // errors. So where there was one, only the pairs count that keyframes cannot replace.
    const bool only_facing =
        options.keyframe_pairs() > 0 && std::ranges::any_of(tracking.calibrated, was_fitted);
    return submap_aligner(cost)({places, tracking.odometry, graph, options.submap_pairs(), only_facing},
                                submap_clouds(), draft.journal.memo<Edges>());
  }

  void finish(const Edges& pairs, Draft& draft) const {
    const Odometry& odometry = tracking.odometry;
    log::info("  {} pairs of submaps registered", pairs.size());
    PoseGraph refined = graph;
    const Edges registered = add_registered(pairs, tracking.loop_tolerance(optimize.tolerance()), refined);
    // `optimize` has given the warnings on these.
    SideResults side = apply_side_constraints(
        {optimize.planes() ? submaps.places(machine.cached_places()) : std::vector<Place>(), priors,
         optimize.landmarks()},
        tracking.frames, odometry, refined);
    // What a false mask hides is often just what the adjustment needs.
    const std::vector<int> still =
        frames_that_stood_still(tracking.calibrated, odometry.frame_poses(refined));
    Tracking unmasked = tracking;
    unmasked.calibrated = without_masks(tracking.calibrated, still);
    unmasked.frames = corrected_frames(unmasked.calibrated);
    Covisibility covisible(odometry.keyframes().size());
    std::optional<Adjustment> adjustment;
    if (options.keyframe_pairs() > 0) {
      const ViewCache coarsest(
          machine.cached_views(unmasked.frames.sensor.camera, alignment), [&](int keyframe) {
            return View(
                {load_pyramid(unmasked.frames, odometry.keyframes()[keyframe], *machine.backend).back()}, 0);
          });
      covisible = find_covisible(refined, coarsest, options.keyframe_pairs());
      adjustment = adjust_jointly(unmasked, covisible, registered, side, refined, draft);
    }
    store(side, draft.files);
    draft.files.write(files::kGraph, g2o_text({refined, {}}));

    std::vector<CalibratedRecording> recordings =
        recalibrated(tracking.calibrated, adjustment.value_or(Adjustment()));
    const Frames frames = corrected_frames(recordings, still);
    std::vector<FramePose> poses =
        place_frames(odometry, refined, covisible, keyframe_views(frames, odometry, alignment, machine),
                     frames, options.frame_references(), alignment, *machine.backend);
    for (const DeviceConstraints& device : tracking.devices)
      steady_by_device(device, odometry, frames, poses);
    if (adjustment && tracking.devices.empty()) smooth(adjustment->inflation, poses);
    if (adjustment && !adjustment->covariances.empty())
      draft.files.write(files::kUncertainty, uncertainty_text(tracking, *adjustment, poses));
    store_results(recordings, poses, draft.files);
  }

  /// Each component then starts at the origin again.
  void smooth(double max_inflation, std::vector<FramePose>& poses) const {
    const Frames& frames = tracking.frames;
    for (int i = 0; i < frames.recordings(); ++i) {
      const int count = frames.recording(i).count();
      smooth_path(frames.recording(i), tracking.odometry.part(frames.first_of(i), count), max_inflation,
                  std::span(poses).subspan(frames.first_of(i), count));
    }
    std::map<int, Pose> origins;
    for (auto& [component, pose] : poses)
      pose = origins.try_emplace(component, pose.inverse()).first->second * pose;
  }

  void store_results(const std::vector<CalibratedRecording>& recordings, const std::vector<FramePose>& poses,
                     const StageFiles& output) const {
    output.write_record(files::kPoses, poses);
    write_trajectories(tracking.frames, poses, output);
    for (int i = 0; i < std::ssize(recordings) && !recordings[i].camera_file.empty(); ++i) {
      output.write_record(files::corrections_of(i), recordings[i].corrections);
      output.write(files::camera_of(i), recordings[i].camera_file);
    }
    if (const std::optional<KnownUp> up = up_by_imu(tracking, poses))
      output.write_record(files::kGravity, *up);
    if (const std::vector<int> still = frames_that_stood_still(recordings, poses); !still.empty()) {
      output.write_record(files::kStoodStill, still);
      log::info("  in {} of the {} masked frames nothing moves after all", still.size(),
                masked_frames(recordings).size());
    }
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
            const std::vector<VoteTally> tallies = vote_labels(
                transformed(cloud, world_from_anchor), submap.frames, poses, tracking.frames, labels.source);
            for (const VoteTally& tally : tallies) cloud.labels.push_back(tally.winner());
            if (cost == kJointCost) cloud.descriptors = class_distributions(tallies);
            cloud.mismatch_weight = labels.mismatch_weight;
          }
          if (uses_descriptors(cost)) cloud.descriptors = submaps.descriptors(i).values;
          return build_cloud_pyramid(cloud, submap_voxel(tracking.frames.sensor));
        }};
  }

  /// Everything that was measured enters here, and moves the graph and the side results.
  Adjustment adjust_jointly(const Tracking& unmasked, const Covisibility& covisible, const Edges& registered,
                            SideResults& side, PoseGraph& refined, Draft& draft) const {
    PoseGraph whole = refined;
    OtherEdges others{registered, inertial_edges(tracking, whole, draft.warnings)};
    std::ranges::copy(tracking.device_edges(), std::back_inserter(others.weighed));
    std::ranges::copy(add_landmarks(side.landmarks, covisible, whole), std::back_inserter(others.weighed));
    const auto adjust = [&] {
      const Adjustment found = adjust_with_sensors(unmasked, whole, covisible, others, alignment, machine);
      log::info("  joint adjustment: {} steps accepted and {} rejected, {}", found.descent.accepted,
                found.descent.rejected, found.descent.converged ? "converged" : "stopped at its limit");
      return record_to_text(found);
    };
    // It takes long, so it is a piece that a stopped run goes on from.
    auto adjustment = record_from_text<Adjustment>(draft.journal.try_piece({"keyframes"}, adjust).value());
    report_adjustment(adjustment, draft.warnings);
    side.follow(whole.world_from_node, adjustment.world_from_node);
    std::copy_n(adjustment.world_from_node.begin(), covisible.size(), refined.world_from_node.begin());
    return adjustment;
  }
};

Estimate load_refined(const StageFiles& stored, const Tracking& tracking) {
  const auto still = stored.has(files::kStoodStill) ? stored.read_record<std::vector<int>>(files::kStoodStill)
                                                    : std::vector<int>();
  // A release that did not adjust the sensors stored no corrections here.
  std::vector<CalibratedRecording> recordings = tracking.calibrated;
  for (int i = 0; i < std::ssize(recordings) && stored.has(files::corrections_of(i)); ++i) {
    recordings[i].corrections = stored.read_record<Corrections>(files::corrections_of(i));
    recordings[i].camera_file = stored.read(files::camera_of(i));
  }
  Estimate estimate{corrected_frames(recordings, still),
                    stored.read_record<std::vector<FramePose>>(files::kPoses), tracking.recordings};
  for (const CalibratedRecording& recording : recordings)
    estimate.camera_files.push_back(recording.camera_file);
  if (stored.has(files::kPlanes))
    estimate.planes = stored.read_record<std::vector<PlaneLandmark>>(files::kPlanes);
  if (stored.has(files::kGravity)) estimate.up = stored.read_record<KnownUp>(files::kGravity);
  if (stored.has(files::kUncertainty)) estimate.uncertainty = stored.read(files::kUncertainty);
  estimate.doubts = tracking.doubts;
  if (const std::vector<int> masked = masked_frames(recordings); masked != still)
    estimate.load_unmasked = corrected_frames(recordings, masked).load;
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
      classes, priors(), settings_.refine, usable(settings_.methods.submap_cost), settings_.alignment,
      settings_.optimize, machine_);
  return derive(load_refined, stored, whole.odometry);
}

}  // namespace reconstruct
