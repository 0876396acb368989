#pragma once

#include "model/texture/texture_sources.h"

namespace reconstruct {

/// As revisit(), for frames that were preprocessed. A frame whose time differs from the first reading is
/// handed over empty.
void revisit_frames(const Recording& recording, const Frames& frames, const std::vector<int>& chosen,
                    const std::function<void(size_t, RecordedFrame)>& visit);

/// What only the recording itself holds, read from a few of its frames.
struct RecordingExtras {
  Eigen::Vector2i photograph_size = Eigen::Vector2i::Zero();  ///< 0 if none came.
  std::optional<Eigen::Vector3d> down;                        ///< In the world's frame.
  /// The frames' gravity points different ways in the world, so there is no `down`.
  bool gravity_disagrees = false;
};

RecordingExtras read_extras(const Recording& recording, const Frames& frames, const std::vector<int>& among,
                            const std::vector<FramePose>& poses);

/// Keeps references to both. Where the recording does not give a photograph again, as a live stream cannot,
/// the preprocessed frame stands in for it.
Photographs photographs_of(const Recording& recording, const Frames& frames, const Eigen::Vector2i& size);

/// Those of each recording in `frames`, as one. Keeps a reference to the frames.
Photographs joined_photographs(const Frames& frames, const std::vector<Photographs>& recordings);

/// Given frames of all recordings in ascending order, returns those of one, numbered within it.
std::vector<int> within_recording(const Frames& frames, int recording, const std::vector<int>& chosen);

}  // namespace reconstruct
