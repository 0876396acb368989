#pragma once

#include "sensor/recording.h"

namespace reconstruct {

/// What a recording's images mean, where its files do not say. The default is the plain reading.
struct Interpretation {
  enum class Depth { kAlongZ, kRayLength, kInverse };
  enum class Mirrored { kNone, kDepth, kColour };

  Depth depth = Depth::kAlongZ;
  /// For inverse depth: the depth, in metres, for which the value reads the same as a plain depth would.
  double pivot = 1;
  Mirrored mirrored = Mirrored::kNone;
  bool has_dots = false;    ///< Colour shows the dots of a projector, which move with the camera.
  double focal_factor = 1;  ///< The true focal length over the stated one.
  /// These two change no reading, and only cast doubt on the model.
  bool has_filled_holes = false;
  bool has_wrapped_range = false;

  bool operator==(const Interpretation&) const = default;
};

/// The recording with its rig and its frames as the plain reading expects them.
Recording interpreted(Recording recording, const Interpretation& interpretation);

}  // namespace reconstruct
