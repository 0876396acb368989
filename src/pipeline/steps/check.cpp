// The third step of the stage `export`: does the model explain what was recorded?
#include "check/verdict.h"
#include "core/log.h"
#include "pipeline/frames/doubt_report.h"
#include "pipeline/steps.h"
#include "pipeline/stored/tile_joining.h"

namespace reconstruct {
namespace {

struct CheckStep {
  static constexpr StepId kId{"check", 5, "export"};

  const Estimate& estimate;
  const StageFiles& fused;
  const InputOptions& input;

  void finish(Draft& draft) const {
    const Frames& frames = estimate.frames;
    const Mesh model =
        simplified_whole({fused}, fused.read_record<std::vector<FusedPart>>(files::kFusedParts).front());
    // The options of alignment are the defaults, so that the user's cannot bend the measure.
    Assessment assessment = assess(fit_frames({frames, estimate.load_unmasked, estimate.poses, model}, {}),
                                   estimate.unconstrained, frames, estimate.poses);
    for (Doubt& doubt : assessment.doubts) {
      name_by_position(frames, input, doubt);
      draft.warnings.push_back(warning_of(doubt, frames));
    }
    add_doubts_of_reading(assessment);
    draft.files.write_record(files::kVerdict, assessment);
    log::info("  {}: the model explains {:.0f}% of the depth, and stands in free space in {:.1f}%",
              name_of(assessment.verdict), 100 * assessment.explained, 100 * assessment.in_front);
  }

  /// What no image can settle holds for a whole recording. The step that met it has given the warning.
  void add_doubts_of_reading(Assessment& assessment) const {
    for (Doubt doubt : estimate.doubts) {
      doubt.frames = {static_cast<size_t>(estimate.frames.first_of(doubt.recording)), SIZE_MAX};
      name_by_position(estimate.frames, input, doubt);
      assessment.doubts.push_back(doubt);
      assessment.verdict = std::max(assessment.verdict, Verdict::kDoubtful);
    }
  }
};

}  // namespace

Planned<StageFiles> Steps::check(const Planned<Estimate>& estimate, const Planned<StageFiles>& tiles) const {
  return plan_.add<CheckStep>(0, estimate, tiles, settings_.input);
}

}  // namespace reconstruct
