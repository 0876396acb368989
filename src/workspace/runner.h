#pragma once

#include "io/file_watch.h"
#include "reconstruct/run.h"
#include "workspace/plan.h"
#include "workspace/workspace.h"

// The one place that takes the steps of a plan, and so owns storing, resuming, stopping and sharing.
namespace reconstruct {

/// Takes every step, keeps the outputs in memory, and returns the warnings.
Words run_in_memory(const Plan& plan);

/// Keeps each step's output in a workspace, and computes it only when its policy or its manifest says so.
class Runner {
 public:
  using Observer = std::function<void(const PlannedStep&)>;

  /// `digests` are those of the inputs that the user gave, by name. Nothing is kept of a step during
  /// which a file in `watch` changed. It keeps the references.
  Runner(const Plan& plan, const Workspace& workspace, NamedValues digests, const FileWatch& watch)
      : plan_(plan), workspace_(workspace), watch_(watch), digests_(std::move(digests)) {}

  /// Takes as many steps as there are policies, and tells `on_finished` of each. An assistant computes the
  /// pieces of the first step that is not stored, for every recording, and stops there.
  RunResult run(const std::vector<CachePolicy>& policies, const Observer& on_finished);

  /// After a run that stopped early: the stages after it, if they are stored and were made from the very
  /// outputs that the workspace now holds. Their options are not compared.
  std::optional<std::vector<StageResult>> stored_rest() const;

 private:
  StageKey key_of(const PlannedStep& step) const;
  /// Nothing if the step has to be computed.
  std::optional<Manifest> find_stored(const PlannedStep& step, CachePolicy policy) const;
  /// Nothing in an assistant, which leaves the step to be finished by a leader.
  std::optional<Manifest> compute(const PlannedStep& step, CachePolicy policy) const;

  const Plan& plan_;
  const Workspace& workspace_;
  const FileWatch& watch_;
  NamedValues digests_;  ///< Of the user's inputs, and of the steps so far.
};

}  // namespace reconstruct
