#pragma once

#include "pipeline/inputs/side_inputs.h"
#include "pipeline/values.h"

namespace reconstruct {

/// What is known of one recording, or of all as one, when its loops have been found.
struct LoopClosed {
  Planned<Preprocessed> frames;  ///< Of the first recording.
  Planned<Tracking> odometry;
  Planned<Submaps> submaps;
  Planned<Submaps> described;  ///< The same with learned descriptors, where those were asked for.
  Planned<Loops> loops;
};

/// What the user gave for one recording.
struct RecordingInputs {
  Source source;
  Settings settings;
  SideInputs side;
};

/// Adds steps to a plan, and gives each its own options and side inputs. Each recording has one of these, and
/// the steps that serve all recordings are added by the first one's.
class Steps {
 public:
  Steps(Plan& plan, const RecordingInputs& inputs, const Planned<Machine>& machine, int recording);

  /// Returns the folder in which it leaves the frames, preprocessed.
  Planned<fs::path> map_online() const;
  /// Takes the frames from a capture if there is one.
  Planned<Preprocessed> preprocess(const Planned<fs::path>& capture) const;
  Planned<Tracking> track(const Planned<Preprocessed>& frames) const;
  Planned<Submaps> fuse_submaps(const Planned<Tracking>& odometry) const;
  /// Adds no step unless the options ask for learned descriptors.
  Planned<Submaps> describe(const Planned<Tracking>& odometry, const Planned<Submaps>& submaps) const;
  Planned<Loops> find_loops(const Planned<Tracking>& odometry, const Planned<Submaps>& submaps,
                            const Planned<Submaps>& described) const;
  /// Adds no step for a single recording.
  LoopClosed join(const std::vector<LoopClosed>& recordings) const;
  Planned<PoseGraph> optimize(const LoopClosed& whole) const;
  Planned<Estimate> refine(const LoopClosed& whole, const Planned<PoseGraph>& graph) const;
  Planned<Estimate> take_given_poses(const Planned<Preprocessed>& frames) const;
  Planned<StageFiles> fuse(const Planned<Estimate>& estimate, const Planned<Preprocessed>& frames) const;
  Planned<StageFiles> assemble_mesh(const Planned<Estimate>& estimate,
                                    const Planned<StageFiles>& tiles) const;
  Planned<StageFiles> check(const Planned<Estimate>& estimate, const Planned<StageFiles>& tiles) const;
  Planned<StageFiles> texture(const Planned<Estimate>& estimate, const Planned<StageFiles>& surface) const;

 private:
  Planned<Source> source() const { return given(name_for("dataset", recording_), inputs_.source); }
  // These two are empty where the user gave none.
  Planned<LabelFiles> labels() const;
  Planned<Trajectory> priors() const;

  Plan& plan_;
  const RecordingInputs& inputs_;
  const Settings& settings_;
  Planned<Machine> machine_;
  int recording_;
};

struct PlannedResults {
  Planned<Estimate> estimate;
  Planned<StageFiles> files;  ///< The trajectories and the models.
  Planned<StageFiles> verdict;
};

enum class Online { kNo, kFirst };

/// The method, as steps of a plan. Nothing is computed until a runner takes them.
PlannedResults plan_reconstruction(Plan& plan, const std::vector<RecordingInputs>& recordings,
                                   const Planned<Machine>& machine, Online online = Online::kNo);

}  // namespace reconstruct
