#include "pipeline/frames/calibrated_recording.h"

#include "core/parallel.h"

namespace reconstruct {

std::vector<CalibratedRecording> without_masks(std::vector<CalibratedRecording> recordings,
                                               const std::vector<int>& frames) {
  for (int first = 0; CalibratedRecording & recording : recordings) {
    std::erase_if(recording.corrections.movers.masks, [&](const MoverMask& mask) {
      return std::ranges::binary_search(frames, first + mask.frame);
    });
    first += recording.recorded.count();
  }
  return recordings;
}

Frames corrected_frames(const std::vector<CalibratedRecording>& recordings,
                        const std::vector<int>& unmasked) {
  const std::vector<CalibratedRecording> own = without_masks(recordings, unmasked);
  return Frames::joined(
      map_in_turn(own.size(), [&](size_t i) { return corrected(own[i].recorded, own[i].corrections); }));
}

std::vector<int> masked_frames(const std::vector<CalibratedRecording>& recordings) {
  std::vector<int> masked;
  int first = 0;
  for (const CalibratedRecording& recording : recordings) {
    for (const int frame : recording.corrections.movers.frames()) masked.push_back(first + frame);
    first += recording.recorded.count();
  }
  return masked;
}

}  // namespace reconstruct
