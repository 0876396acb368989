// The steps that find loops: within a recording, and across several.
#include "core/log.h"
#include "io/results/g2o.h"
#include "optimization/outvoting.h"
#include "pipeline/steps.h"

namespace reconstruct {
namespace {

struct LoopsStep {
  static constexpr StepId kId{"loops", 9};

  const Tracking& tracking;
  const Submaps& submaps;
  const LoopOptions& options;
  const Words& features;
  const AlignmentOptions& alignment;
  double tolerance;
  bool screens;
  const Machine& machine;

  std::vector<Loop> compute(const Draft& draft) const {
    return find_loops(places(), tracking.odometry,
                      keyframe_views(tracking.frames, tracking.odometry, alignment, machine), tracking.frames,
                      setup(), draft.journal.memo<Loop>());
  }

  void finish(const std::vector<Loop>& loops, Draft& draft) const {
    draft.files.write_record(files::kLoops, loops);
    draft.files.write(files::kGraph, g2o_text({graph_with_loops(tracking.odometry, loops), {}}));
    log::info("  {} of {} pairs accepted", std::ranges::count_if(loops, &Loop::accepted), loops.size());
  }

  LoopSetup setup() const {
    return {options, alignment, feature_kinds(features),
            [this, metres = tracking.loop_tolerance(tolerance),
             doubtful = tracking.odometry.doubtful_steps()](const PoseGraph& graph) {
              return screens ? optimize_with_doubts(graph, metres, doubtful)
                             : optimize_graph(graph, metres, false);
            },
            machine.cached_places()};
  }

  std::vector<Place> places() const {
    return submaps.places(machine.cached_places(),
                          uses_descriptors(features) ? WithDescriptors::kYes : WithDescriptors::kNo);
  }
};

/// The same search among all recordings, which goes on from the loops within each.
struct JoinStep : LoopsStep {
  static constexpr StepId kId{"join", 6};

  const std::vector<Loop>& known;

  std::vector<Loop> compute(const Draft& draft) const {
    return join_recordings(known, places(), tracking.odometry,
                           keyframe_views(tracking.frames, tracking.odometry, alignment, machine),
                           tracking.frames, setup(), draft.journal.memo<Loop>());
  }
};

Loops load_loops(const StageFiles& stored, const Tracking& tracking) {
  return {stored.read_record<std::vector<Loop>>(files::kLoops), load_graph(stored, tracking.odometry)};
}

void renumber(int first_keyframe, PoseEdge& edge) {
  edge.source += first_keyframe;
  edge.target += first_keyframe;
}

Tracking joined_tracking(const std::vector<Tracking>& trackings) {
  Tracking all{
      Frames::joined(map_in_turn(trackings.size(), [&](size_t i) { return trackings[i].frames; })),
      Odometry::joined(map_in_turn(trackings.size(), [&](size_t i) { return trackings[i].odometry; }))};
  int first_keyframe = 0;
  for (const Tracking& own : trackings) {
    for (const DeviceConstraints& device : own.devices) {
      for (PoseEdge& edge : all.devices.emplace_back(device).edges) renumber(first_keyframe, edge);
    }
    for (const Doubt& doubt : own.doubts) all.doubts.emplace_back(doubt).recording = all.recordings.size();
    all.recordings.push_back(own.recordings.front());
    all.calibrated.push_back(own.calibrated.front());
    first_keyframe += own.odometry.keyframes().size();
  }
  return all;
}

std::vector<Loop> joined_loops(const std::vector<Loops>& loops, const std::vector<Submaps>& submaps) {
  std::vector<Loop> all;
  int first_keyframe = 0;
  int first_submap = 0;
  for (size_t i = 0; i < loops.size(); ++i) {
    for (Loop loop : loops[i].tried) {
      loop.source += first_submap;
      loop.target += first_submap;
      renumber(first_keyframe, loop.edge);
      all.push_back(std::move(loop));
    }
    first_keyframe += loops[i].graph.world_from_node.size();
    first_submap += submaps[i].list().size();
  }
  return all;
}

Submaps joined_submaps(const std::vector<Submaps>& recordings, const Tracking& tracking) {
  return {recordings, tracking.frames};
}

}  // namespace

Planned<Loops> Steps::find_loops(const Planned<Tracking>& odometry, const Planned<Submaps>& submaps,
                                 const Planned<Submaps>& described) const {
  const auto stored = plan_.add<LoopsStep>(
      recording_, odometry, settings_.methods.loops_use_descriptors() ? described : submaps, settings_.loops,
      usable(settings_.methods.loop_features), settings_.alignment, settings_.optimize.tolerance,
      settings_.optimize.screening, machine_);
  return derive(load_loops, stored, odometry);
}

LoopClosed Steps::join(const std::vector<LoopClosed>& recordings) const {
  if (recordings.size() == 1) return recordings.front();
  const auto all = [&](auto member) {
    return gather(map_in_turn(recordings.size(), [&](size_t i) { return recordings[i].*member; }));
  };
  const auto odometry = derive(joined_tracking, all(&LoopClosed::odometry));
  const auto submaps = derive(joined_submaps, all(&LoopClosed::submaps), odometry);
  const auto described = derive(joined_submaps, all(&LoopClosed::described), odometry);
  const auto within_each = all(&LoopClosed::loops);
  const auto stored = plan_.add<JoinStep>(
      0, odometry, settings_.methods.loops_use_descriptors() ? described : submaps, settings_.loops,
      usable(settings_.methods.loop_features), settings_.alignment, settings_.optimize.tolerance,
      settings_.optimize.screening, machine_, derive(joined_loops, within_each, all(&LoopClosed::submaps)));
  // Released workspaces list each recording's own loops among the inputs of whatever reads the joined ones.
  const Planned<Loops> loops(dependencies_of(stored, odometry, within_each),
                             [=] { return load_loops(stored.get(), odometry.get()); });
  return {recordings.front().frames, odometry, submaps, described, loops};
}

}  // namespace reconstruct
