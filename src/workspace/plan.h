#pragma once

#include "workspace/journal.h"
#include "workspace/planned.h"
#include "workspace/stage_files.h"

namespace reconstruct {

/// The output of a step while it is being made.
struct Draft {
  StageFiles files;
  Journal& journal;
  Words warnings;  ///< For the user; they are kept with the output.
};

struct StepId {
  const char* name;
  int version;               ///< Raise it whenever the same arguments would give another output.
  const char* stage = name;  ///< What users call it. Consecutive steps may make up one stage.
};

/// The name of a step or an input that each recording has. The first recording's has no number, so that it
/// serves with and without others.
std::string name_for(std::string_view kind, int recording);

/// A step, with its arguments bound.
struct PlannedStep {
  using Finish = std::function<void(Draft&)>;

  StepId id;
  int recording = 0;
  Dependencies dependencies;
  /// Does the work that processes can share, and returns the rest.
  std::function<Finish(const Draft&)> compute;
  std::shared_ptr<StageFiles> output = std::make_shared<StageFiles>();  ///< The runner sets it.

  std::string name() const { return name_for(id.name, recording); }
  std::string stage() const { return name_for(id.stage, recording); }
};

/// The steps of a run, in the order in which they are taken.
///
/// A step is a struct. Its members are its arguments, and it can reach nothing else. It has
///  - `kId`, a StepId;
///  - perhaps `compute(const Draft&)`, which works in pieces of the journal and writes only their files, so
///    that several processes may call it at once;
///  - `finish`, which takes what `compute` returned, if there is one, and a `Draft&`, and writes the rest.
///
/// Later steps see only the files, so they get the same values whether a step has just run, ran in an earlier
/// process, or runs in memory.
class Plan {
 public:
  /// `recording` is 0 for a step that serves all recordings.
  template <class Step, class... Arguments>
  Planned<StageFiles> add(int recording, const Arguments&... arguments) {
    const auto compute = [=]([[maybe_unused]] const Draft& shared) -> PlannedStep::Finish {
      const Step step{value_of(arguments)...};
      if constexpr (requires { &Step::compute; }) {
        return [step, computed = step.compute(shared)](Draft& draft) { step.finish(computed, draft); };
      } else {
        return [step](Draft& draft) { step.finish(draft); };
      }
    };
    return insert({Step::kId, recording, dependencies_of(arguments...), compute});
  }

  const std::vector<PlannedStep>& steps() const { return steps_; }

 private:
  Planned<StageFiles> insert(PlannedStep step);

  std::vector<PlannedStep> steps_;
};

/// The user's choice of stages. An empty name makes no choice.
struct StageChoice {
  std::string from;
  std::string until;
  std::string only;
};

enum class CachePolicy {
  kReuse,  ///< The step runs only if its stored output does not serve.
  kRecompute,
  kRequire,  ///< The stored output must serve, though an older version of the step may have made it.
};

/// One for each step up to the last that is chosen. Throws InputError for a choice that the plan cannot meet.
std::vector<CachePolicy> cache_policies(const Plan& plan, const StageChoice& choice);

}  // namespace reconstruct
