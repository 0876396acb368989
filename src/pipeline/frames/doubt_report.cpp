#include "pipeline/frames/doubt_report.h"

#include <fmt/format.h>

namespace reconstruct {

void name_by_position(const Frames& frames, const InputOptions& input, Doubt& doubt) {
  doubt.recording = frames.recording_at(doubt.frames[0]);
  const size_t last = frames.first_of(doubt.recording) + frames.recording(doubt.recording).count() - 1;
  for (size_t& frame : doubt.frames) frame = input.position_of(frames.info[std::min(frame, last)].position);
}

std::string warning_of(const Doubt& doubt, const Frames& frames) {
  return fmt::format("frames {} to {}{}, near {:.2f}: {}; {}", doubt.frames[0], doubt.frames[1],
                     frames.recordings() > 1 ? fmt::format(" of recording {}", doubt.recording + 1) : "",
                     fmt::join(doubt.place, ", "), doubt.cause, doubt.remedy);
}

}  // namespace reconstruct
