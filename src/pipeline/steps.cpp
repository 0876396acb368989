#include "pipeline/steps.h"

namespace reconstruct {

Steps::Steps(Plan& plan, const RecordingInputs& inputs, const Planned<Machine>& machine, int recording)
    : plan_(plan), inputs_(inputs), settings_(inputs.settings), machine_(machine), recording_(recording) {}

Planned<LabelFiles> Steps::labels() const {
  const LabelFiles& files = inputs_.side.labels;
  return files.are_given() ? given(files.images ? "label images" : "detections", files)
                           : Planned<LabelFiles>();
}

Planned<Trajectory> Steps::priors() const {
  return settings_.priors.path().empty() ? Planned<Trajectory>() : given("priors", inputs_.side.priors);
}

}  // namespace reconstruct
