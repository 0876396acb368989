#include "pipeline/frames/calibrated_recording.h"

#include "core/parallel.h"

namespace reconstruct {

Frames corrected_frames(const std::vector<CalibratedRecording>& recordings,
                        const std::vector<int>& unmasked) {
  int first = 0;
  return Frames::joined(map_in_turn(recordings.size(), [&](size_t i) {
    Corrections corrections = recordings[i].corrections;
    std::erase_if(corrections.movers.masks, [&](const MoverMask& mask) {
      return std::ranges::binary_search(unmasked, first + mask.frame);
    });
    first += recordings[i].recorded.count();
    return corrected(recordings[i].recorded, corrections);
  }));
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
